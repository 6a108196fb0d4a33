// Sets every part watching the cursor, and draws them all.

setUpControls();
setUpSymbols();
setUpViewport();
setUpGraph();
setUpPanels();
setUpPicker();
setUpDossier();
setUpLog();
if (byId("spread")) setUpSpread();
announce("size", "period", "agent");

let drawnWidth = byId("replay").clientWidth;
new ResizeObserver(() => {
  if (byId("replay").clientWidth === drawnWidth) return;
  drawnWidth = byId("replay").clientWidth;
  requestAnimationFrame(() => announce("size"));
}).observe(byId("replay"));

byId("replay").dataset.ready = true;
