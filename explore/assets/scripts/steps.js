// The frame of the four steps: their tabs, and what is chosen above their panels.

const STEPS = ["break", "mend", "ask", "keep"];
const MOST_LANES = 40;
let step = STEPS[0];

function goTo(next) {
  step = next;
  for (const each of STEPS) {
    byId(each).hidden = each !== step;
    byId(`to-${each}`).setAttribute("aria-selected", each === step);
    byId(`to-${each}`).tabIndex = each === step ? 0 : -1;
  }
  byId("chosen").hidden = !["break", "mend"].includes(step);
  byId("work").scrollTop = 0;
  announce("step");
}

/** What lies next to the chosen asset, so that a lane too can be reached by keyboard. */
function neighbours() {
  const { asset, lanes } = cursor;
  if (asset.kind !== "lane") {
    const touches = ({ source, target }) =>
      [source, target].some((end) => isSame(end.asset, asset));
    return scene.supplies.filter(touches).map((link) => link.asset);
  }
  const links = [...lanes].map(({ source, target }) => ({
    kind: "lane",
    names: [path.names[source], path.names[target]],
  }));
  return links.filter((each) => !isSame(each, asset));
}

function drawChosen() {
  const { asset, members } = cursor;
  if (!asset) return redraw(byId("chosen"));
  const kind = chosenGroup();
  const about =
    asset.kind === "site" ? `site · ${partsText(members)}` : (path.kinds[kind]?.label ?? "lane");
  const lanes = neighbours().slice(0, MOST_LANES);
  const go = (next) => {
    byId(`to-${step}`).focus();
    choose(next);
  };
  redraw(
    byId("chosen"),
    html(
      "header",
      {},
      kind && icon(kind),
      html("div", {}, html("h2", {}, assetText(asset)), html("small", {}, about)),
      button("×", () => go(null), { "aria-label": "Choose nothing", title: "Choose nothing" }),
    ),
    lanes.length > 0 &&
      html(
        "details",
        {},
        html("summary", {}, asset.kind === "lane" ? "Its parts" : "Its lanes"),
        lanes.map((lane) => button(assetText(lane), () => go(lane), { class: "agent" })),
      ),
  );
}

function setUpSteps() {
  STEPS.forEach((each) => byId(`to-${each}`).addEventListener("click", () => goTo(each)));
  byId("steps").addEventListener("keydown", (event) => {
    const way = { ArrowLeft: STEPS.length - 1, ArrowRight: 1 }[event.key];
    if (!way) return;
    event.preventDefault();
    goTo(STEPS[(STEPS.indexOf(step) + way) % STEPS.length]);
    byId(`to-${step}`).focus();
  });
  watch(["form"], drawChosen);
}
