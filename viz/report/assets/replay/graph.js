// The agents and sites on the graph: their symbols, their names and what they are doing.

const NAME_FONT = "600 13px";
const SMALL_NAME_FONT = "400 11.5px";
const DOING_FONT = "400 11.5px";
const LEAST_TROUBLED_RADIUS = 3.5;

function dressNode(node) {
  const parts = {
    symbol: symbolOf(node.kind),
    title: svg("text", { class: "name" }),
    doing: svg("text", { class: "doing" }),
  };
  const isSite = node.kind === "sites";
  const attributes = {
    class: "node",
    [isSite ? "data-site" : "data-agent"]: node.name,
    onclick: (event) => view.dragged || event.detail > 1 || choose(node.asset),
    ondblclick: () => isSite && showScene("site", node.name),
  };
  const hint = isSite ? `\n${partsText(node.members)}. Double-click to open.` : "";
  const group = svg("g", attributes, svg("title", {}, node.name + hint), Object.values(parts));
  return Object.assign(node, parts, { group }).group;
}

const partsText = ({ length }) => `${whole(length)} ${length === 1 ? "part" : "parts"}`;

function labelRoom() {
  return view.labels === "below" ? view.tier - 4 : 0.75 * view.tier - view.radius - 8;
}

/** In a narrow tier a name takes two lines, and leaves no room for what the agent is doing. */
const isNarrow = () => view.tier < 115;

function nameLines(name) {
  if (labelRoom() < 30) return [];
  const below = view.labels === "below";
  const font = below && !isNarrow() ? NAME_FONT : SMALL_NAME_FONT;
  const wraps = below && isNarrow() && textWidth(name, font) > labelRoom();
  const lines = (wraps && name.match(/^(.+[\s_-])(.+)$/)?.slice(1)) || [name];
  return lines.map((line) => fitted(line, labelRoom(), font));
}

/** In a crowd, only those are named that stand well apart from the rest of their tier. */
function namedNodes() {
  if (view.labels !== "none") return new Set(scene.nodes);
  const apart = (a, b) => !b || Math.abs(a.place[1] - b.place[1]) * view.row >= NAMED_BESIDE_ROW;
  const named = (tier) =>
    tier
      .sort((a, b) => a.place[1] - b.place[1])
      .filter((node, at) => apart(node, tier[at - 1]) && apart(node, tier[at + 1]));
  return new Set([...grouped(scene.nodes, ({ place }) => place[0]).values()].flatMap(named));
}

function placeNodes() {
  const [below, named] = [view.labels === "below", namedNodes()];
  byId("graph").dataset.labels = view.labels;
  byId("graph").classList.toggle("narrow", isNarrow());
  for (const node of scene.nodes) {
    const [x, y] = onScreen(node.place);
    node.inSight = y > -40 && y < view.height + 40;
    node.group.style.display = node.inSight ? "" : "none";
    if (!node.inSight) continue;
    node.group.setAttribute("transform", `translate(${x.toFixed(1)} ${y.toFixed(1)})`);
    const line = (text, at) => svg("tspan", { x: below ? 0 : view.radius + 5, dy: 12 * at }, text);
    refill(node.title, named.has(node) && nameLines(node.label).map(line));
    node.title.setAttribute("y", below ? 1.15 * view.radius + 14 : 4);
    node.doing.setAttribute("y", 1.15 * view.radius + 28);
    node.states = null;
  }
}

/** Of a site: how many of its parts are in its worst state, or else how many it has. */
function siteText({ members }, [state]) {
  const count = members.filter((agent) => state && valueOf(agent, state, cursor.period) > 0).length;
  if (count === 0) return partsText(members);
  const some = count < members.length ? `${whole(count)} of ${whole(members.length)} ` : "";
  return some + stateText([state]);
}

/** Under a name: the agent's decisions in this period, as many as fit, or else its state. */
function doingText(node, states) {
  if (node.kind === "sites") return siteText(node, states);
  const decisions = eventsIn(cursor.period, node.members).map(decisionOf);
  const fits = (count) =>
    textWidth(decisions.slice(0, count).join(", "), DOING_FONT) <= labelRoom();
  const count = range(1, decisions.length + 1).findLast(fits);
  return count
    ? decisions.slice(0, count).join(", ")
    : fitted(stateText(states), labelRoom(), DOING_FONT);
}

function paintNodes() {
  const hasRoom = view.labels === "below" && !isNarrow() && view.row >= DOING_BELOW_ROW;
  for (const node of scene.nodes.filter(({ inSight }) => inSight)) {
    const states = statesOf(node.members, cursor.period);
    node.doing.textContent = hasRoom ? doingText(node, states) : "";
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

const isAside = (members) => !!cursor.circle && !members.some((each) => cursor.circle.has(each));

function markChosen() {
  for (const { asset, members, group } of scene.nodes) {
    group.classList.toggle("chosen", isSame(asset, cursor.asset));
    group.classList.toggle("faded", isAside(members));
  }
}

function setUpGraph() {
  let revealed = null;
  watch(["scene"], () => {
    const layers = [svg("g", {}, scene.nodes.map(dressNode)), svg("g"), svg("g")];
    refill(byId("graph").querySelector("svg"), layers);
  });
  watch(["scene", "asset"], markChosen);
  watch(["size", "view"], placeNodes);
  watch(["size", "view", "period"], paintNodes);
  watch(["asset"], () => {
    if (isSame(revealed, cursor.asset)) return;
    revealed = cursor.asset;
    const node = scene.nodes.find(({ asset }) => isSame(asset, cursor.asset));
    if (node) reveal(node.place);
  });
}
