// Where tiers and rows fall on the screen, under zooming and dragging. A large graph is far
// taller than wide, so zooming spreads the rows, and the tiers only until their labels fit.

const ROOMY_ROW = 92; // pixels
const NAMED_BELOW_ROW = 36;
const DOING_BELOW_ROW = 52;
const ROOMY_TIER = 150;
const NAMED_BESIDE_ROW = 15;
const DRAG_SLOP = 4;

const view = { zoom: 1, x: 0, y: 0, width: 0, height: 0, tier: 0, row: 0, dragged: false };

function measureView() {
  const frame = byId("graph");
  const wanted = clamp(scene.rows * ROOMY_ROW + 16, 300, scene.rows > 6 ? 540 : 460);
  frame.style.setProperty("--wanted-height", `${wanted}px`);
  const named = scene.rows * (scene.rows > 12 ? NAMED_BESIDE_ROW : NAMED_BELOW_ROW) + 24;
  frame.style.setProperty("--least-height", `${clamp(named, 260, 480)}px`);
  [view.width, view.height] = [frame.clientWidth, frame.clientHeight];
  const tier = view.width / scene.tiers;
  view.row = (view.zoom * (view.height - 16)) / scene.rows;
  view.tier = Math.max(tier, Math.min(tier * view.zoom, ROOMY_TIER));
  view.x = clamp(view.x, view.width - view.tier * scene.tiers, 0);
  view.y = clamp(view.y, view.height - 16 - view.row * scene.rows, 0);
  // Names go under the symbols where rows are roomy, beside them where not, and else nowhere.
  const fitsBelow = view.row >= (isNarrow() ? DOING_BELOW_ROW : NAMED_BELOW_ROW);
  view.labels = fitsBelow ? "below" : view.row >= NAMED_BESIDE_ROW ? "beside" : "none";
  view.radius = clamp(
    Math.min(view.row * (view.labels === "below" ? 0.2 : 0.36), view.tier / 5),
    1.6,
    17,
  );
  frame.classList.toggle("zoomed", view.zoom > 1);
}

function onScreen([tier, row]) {
  const [across, up] =
    view.labels === "below" ? [0.5, Math.min(12, view.row / 6)] : [scene.rows > 1 ? 0.25 : 0.5, 0];
  return [view.x + (tier + across) * view.tier, view.y + 8 - up + (row + 0.5) * view.row];
}

function zoomBy(factor, x = view.width / 2, y = view.height / 2) {
  const closest = Math.max(
    3,
    (ROOMY_ROW * scene.rows) / view.height,
    (ROOMY_TIER * scene.tiers) / view.width,
  );
  const [tier, row] = [(x - view.x) / view.tier, (y - view.y) / view.row];
  view.zoom = clamp(view.zoom * factor, 1, closest);
  measureView();
  panTo(x - tier * view.tier, y - row * view.row);
}

function panTo(x, y) {
  [view.x, view.y] = [x, y];
  measureView();
  announce("view");
}

/** Brings a place into sight, close enough for names to show. */
function reveal([tier, row]) {
  const [x, y] = onScreen([tier, row]);
  const inSight = x > 0 && x < view.width && y > 0 && y < view.height;
  if (inSight && view.labels !== "none") return;
  view.zoom *= Math.max(1, (NAMED_BESIDE_ROW + 5) / view.row);
  measureView();
  panTo(view.width / 2 - (tier + 0.5) * view.tier, view.height / 2 - (row + 0.5) * view.row);
}

function startDrag(down) {
  const [x, y] = [view.x - down.clientX, view.y - down.clientY];
  const dragging = new AbortController();
  const { signal } = dragging;
  view.dragged = false;
  const follow = (move) => {
    view.dragged ||=
      Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) > DRAG_SLOP;
    if (view.dragged) panTo(x + move.clientX, y + move.clientY);
  };
  window.addEventListener("pointermove", follow, { signal });
  for (const end of ["pointerup", "pointercancel"]) {
    window.addEventListener(end, () => dragging.abort(), { signal });
  }
}

/** The wheel zooms only with Ctrl, as a pinch does, so that it can still scroll the page. */
function onWheel(event) {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  const { left, top } = byId("graph").getBoundingClientRect();
  zoomBy(Math.exp(-clamp(event.deltaY, -40, 40) / 100), event.clientX - left, event.clientY - top);
}

function setUpViewport() {
  byId("zoom-in").addEventListener("click", () => zoomBy(2));
  byId("zoom-out").addEventListener("click", () => zoomBy(0.5));
  byId("zoom-fit").addEventListener("click", () => zoomBy(0));
  byId("graph").addEventListener("pointerdown", startDrag);
  byId("graph").addEventListener("wheel", onWheel, { passive: false });
  watch(["size"], measureView);
}
