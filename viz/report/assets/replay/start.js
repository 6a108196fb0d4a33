// The report's replay: the parts that the app shares, and its own.

const WIDEST_OPENING_SPAN = 50;

setUpReplay();
setUpDossier();
setUpLog();
if (byId("spread")) setUpSpread();
// It opens with enough periods for all that happens, if they fit.
const span = spanFor(Math.min(recorded.settled + 2, WIDEST_OPENING_SPAN), recorded.periods);
showPath(recorded, { period: recorded.opening, span });
byId("replay").dataset.ready = true;
