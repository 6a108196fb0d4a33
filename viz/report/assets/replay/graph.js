// The agents on the graph: their symbols, their names and what they are doing.

const NAME_FONT = "600 13px";
const SMALL_NAME_FONT = "400 11.5px";
const DOING_FONT = "400 11.5px";
const LEAST_TROUBLED_RADIUS = 3.5;

function makeNode(agent) {
  const parts = {
    symbol: symbolOf(path.groups[agent]),
    name: svg("text", { class: "name" }),
    doing: svg("text", { class: "doing" }),
  };
  const attributes = {
    class: "node",
    "data-agent": path.names[agent],
    onclick: () => view.dragged || choose(agent),
  };
  const group = svg("g", attributes, svg("title", {}, path.names[agent]), Object.values(parts));
  return { agent, group, ...parts, inSight: false, states: null };
}

const nodes = agents.map(makeNode);

function labelRoom() {
  return view.labels === "below" ? view.tier - 4 : 0.75 * view.tier - view.radius - 8;
}

/** In a narrow tier a name takes two lines, and leaves no room for what the agent is doing. */
const isNarrow = () => view.tier < 115;

function nameLines(name) {
  if (view.labels === "none" || labelRoom() < 30) return [];
  const below = view.labels === "below";
  const font = below && !isNarrow() ? NAME_FONT : SMALL_NAME_FONT;
  const wraps = below && isNarrow() && textWidth(name, font) > labelRoom();
  const lines = (wraps && name.match(/^(.+[\s_-])(.+)$/)?.slice(1)) || [name];
  return lines.map((line) => fitted(line, labelRoom(), font));
}

function placeNodes() {
  const below = view.labels === "below";
  byId("graph").dataset.labels = view.labels;
  byId("graph").classList.toggle("narrow", isNarrow());
  for (const node of nodes) {
    const [x, y] = onScreen(path.places[node.agent]);
    node.inSight = y > -40 && y < view.height + 40;
    node.group.style.display = node.inSight ? "" : "none";
    if (!node.inSight) continue;
    node.group.setAttribute("transform", `translate(${x.toFixed(1)} ${y.toFixed(1)})`);
    const line = (text, at) => svg("tspan", { x: below ? 0 : view.radius + 5, dy: 12 * at }, text);
    refill(node.name, nameLines(path.names[node.agent]).map(line));
    node.name.setAttribute("y", below ? 1.15 * view.radius + 14 : 4);
    node.doing.setAttribute("y", 1.15 * view.radius + 28);
    node.states = null;
  }
}

/** Under a name: the agent's decisions in this period, as many as fit, or else its state. */
function doingText(agent, states) {
  const decisions = eventsIn(cursor.period, agent).map(decisionOf);
  const fits = (count) =>
    textWidth(decisions.slice(0, count).join(", "), DOING_FONT) <= labelRoom();
  const count = range(1, decisions.length + 1).findLast(fits);
  return count
    ? decisions.slice(0, count).join(", ")
    : fitted(stateText(states), labelRoom(), DOING_FONT);
}

function paintNodes() {
  for (const node of nodes.filter(({ inSight }) => inSight)) {
    const states = statesOf(node.agent, cursor.period);
    node.doing.textContent =
      view.labels === "below" && !isNarrow() ? doingText(node.agent, states) : "";
    if (node.states === states.join(" ")) continue;
    node.group.dataset.states = node.states = states.join(" ");
    const radius = states.length ? Math.max(view.radius, LEAST_TROUBLED_RADIUS) : view.radius;
    node.symbol.setAttribute("transform", `scale(${radius / 10})`);
    paintSymbol(node.symbol, states);
    // Where symbols overlap, the troubled ones must lie on top, and the closed above all.
    const layers = node.group.ownerSVGElement.children;
    const layer =
      layers[view.labels !== "none" || !states.length ? 0 : states[0] === "short" ? 1 : 2];
    if (node.group.parentNode !== layer) layer.append(node.group);
  }
}

function markChosen() {
  for (const { agent, group } of nodes) {
    group.classList.toggle("chosen", agent === cursor.agent);
    group.classList.toggle("faded", cursor.agent !== null && !cursor.circle.has(agent));
  }
  if (cursor.agent !== null) reveal(cursor.agent);
}

function setUpGraph() {
  const layers = [
    svg(
      "g",
      {},
      nodes.map(({ group }) => group),
    ),
    svg("g"),
    svg("g"),
  ];
  refill(byId("graph").querySelector("svg"), layers);
  watch(["agent"], markChosen);
  watch(["size", "view"], placeNodes);
  watch(["size", "view", "period"], paintNodes);
  watch(["size", "view", "period", "agent"], drawLinks);
}
