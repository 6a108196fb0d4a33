// Sets the shared parts watching the cursor. They draw once `showPath` gives them a path.

function setUpReplay() {
  setUpControls();
  setUpScenes();
  setUpSymbols();
  setUpViewport();
  setUpLinks();
  setUpGraph();
  setUpPanels();
  setUpPicker();

  let drawnWidth = byId("replay").clientWidth;
  new ResizeObserver(() => {
    const width = byId("replay").clientWidth;
    if (!path || !width || width === drawnWidth) return;
    drawnWidth = width;
    requestAnimationFrame(() => announce("size"));
  }).observe(byId("replay"));
}
