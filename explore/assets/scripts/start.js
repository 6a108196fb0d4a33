// Starts the app, once all its scripts are there.

setUpReplay();
setUpWhatIf();
setUpSteps();
setUpAsking();
setUpKeeping();
setUpOpening();
watch(["form"], drawBreak);
watch(["form"], drawMend);
watch(["path", "earlier", "span"], drawHurt);
if ("hasFirst" in document.body.dataset) openChain({});
else showScreen("welcome");
