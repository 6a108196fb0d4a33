// The shape of each kind of agent, how states look on it, and the legend of both.

/** An agent's symbol, of radius 10 about the origin. */
function symbolOf(group) {
  const { corners } = path.kinds[group];
  const points = corners.map(([x, y]) => `${10 * x},${-10 * y}`).join(" ");
  const shape = corners.length
    ? svg("polygon", { class: "shape", points })
    : svg("circle", { class: "shape", r: 10 });
  return svg("g", { class: "symbol" }, shape, svg("text", { class: "glyph", y: 4.6 }));
}

function paintSymbol(symbol, states) {
  const [shape, glyph] = symbol.children;
  const state = path.states[states.find((each) => each !== "struck")];
  shape.style.fill = shape.style.stroke = state?.colour ?? "";
  glyph.textContent = state?.glyph ?? "";
  symbol.querySelector(".bolt")?.remove();
  if (states.includes("struck")) {
    symbol.append(svg("path", { class: "bolt", d: "M13-19l-9 10h4.5l-2.5 8 9.5-11h-4.5z" }));
  }
}

function icon(group, states = []) {
  const symbol = symbolOf(group);
  paintSymbol(symbol, states);
  return svg("svg", { class: "icon", viewBox: "-13 -13 26 26", "aria-hidden": true }, symbol);
}

/** A short stretch of line, for a legend. */
function swatch(colour, width = 3, dashes = "") {
  const line = { d: "M0 5H18", stroke: colour, "stroke-width": width, "stroke-dasharray": dashes };
  return svg("svg", { class: "swatch", viewBox: "0 0 18 10" }, svg("path", line));
}

function stateText(states) {
  return states.map((state) => path.states[state].label).join(", ");
}

function drawLegend() {
  const kinds = Object.keys(path.kinds).filter((kind) => scene.nodes.some((n) => n.kind === kind));
  const carries = (via) => scene.links.some((link) => link.via === via);
  const badge = ({ colour, glyph }) =>
    svg(
      "svg",
      { class: "icon", viewBox: "-13 -13 26 26" },
      svg("circle", { r: 10, fill: colour }),
      svg("text", { class: "glyph", y: 4.6 }, glyph),
    );
  const entries = [
    ...kinds.map((kind) => [icon(kind), path.kinds[kind].label]),
    ...stateNames.map((state) => [icon(kinds[0], [state]), stateText([state])]),
    ...Object.entries(path.channels)
      .filter(([via]) => carries(via))
      .map(([, { colour, label }]) => [swatch(colour, 4), label]),
    [swatch(IDLE.colour, 1.5, IDLE.dashes), "no flow"],
    ...path.lanes.states.map((state) => [badge(state), state.label]),
    carries("contest") && [swatch(CONTEST.colour, 1.5, CONTEST.dashes), "contest"],
  ];
  refill(
    byId("symbols"),
    entries.map((entry) => entry && html("li", {}, entry)),
  );
}

function setUpSymbols() {
  watch(["scene"], drawLegend);
}
