// The one cursor: the period, the chosen asset, and the periods that the charts show.
//
// An asset is an agent, a site or a lane: `{ kind, names }`. It goes by names, to outlast a path.

const cursor = { period: 1, first: 1, last: 1, asset: null };
const watchers = [];

/** Calls `redraw` on a change of path, earlier, scene, view, size, span, period, asset. */
function watch(topics, redraw) {
  watchers.push({ topics, redraw });
}

function announce(...changed) {
  for (const { topics, redraw } of watchers) {
    if (topics.some((topic) => changed.includes(topic))) redraw();
  }
}

/** Draws a new path. The cursor stays, or goes to `period`, with `span` periods in the charts. */
function showPath(data, { period = cursor.period, span = cursor.last - cursor.first + 1 } = {}) {
  const moves = period !== cursor.period || span !== cursor.last - cursor.first + 1;
  takePath(data);
  cursor.period = clamp(period, 1, path.periods);
  if (moves || cursor.last > path.periods) frameSpan(Math.min(span, path.periods));
  resolve(cursor.asset);
  buildScene();
  announce("path", "scene", "size", "span", "period", "asset");
}

function moveTo(period) {
  const before = cursor.period;
  cursor.period = clamp(Math.round(period), 1, path.periods);
  if (cursor.period < cursor.first || cursor.period > cursor.last) {
    showSpan(cursor.last - cursor.first + 1);
  }
  if (cursor.period !== before) announce("period");
}

function frameSpan(length) {
  const start = cursor.period < 0.9 * length ? 1 : cursor.period - Math.floor(length / 5);
  cursor.first = clamp(start, 1, path.periods - length + 1);
  cursor.last = cursor.first + length - 1;
}

/** Makes the charts show this many periods, from a little before the cursor. */
function showSpan(length) {
  frameSpan(length);
  announce("span");
}

const agentAsset = (agent) => ({ kind: "agent", names: [path.names[agent]] });
/** The group whose symbol the chosen asset has. A lane has none. */
const chosenGroup = () => ({ agent: path.groups[cursor.agent], site: "sites" })[cursor.asset.kind];
const isSame = (asset, other) => JSON.stringify(asset) === JSON.stringify(other);
const assetText = ({ names }) => names.join(" → ");

/** Works out the `agent`, the `members`, the `lanes` and the `circle` that an asset stands for. */
function resolve(asset) {
  const named = (name) =>
    asset.kind !== "site" && agentNamed.has(name) ? [agentNamed.get(name)] : partsOf.get(name);
  const [from, to] = (asset?.names ?? []).map((name) => new Set(named(name)));
  const joins = ({ source, target, via }) => via === "link" && from.has(source) && to.has(target);
  const lanes = to ? channels.filter(joins) : [];
  const members = [...(to ? new Set(lanes.flatMap((c) => [c.source, c.target])) : (from ?? []))];
  const found = members.length > 0;
  cursor.asset = found ? asset : null;
  cursor.agent = found && asset.kind === "agent" ? members[0] : null;
  cursor.members = found ? members : null;
  cursor.lanes = new Set(lanes);
  cursor.circle = found ? (to ? new Set(members) : circleOf(members)) : null;
}

/** Chooses an asset. Choosing it again, or `null`, goes back to all. */
function choose(asset) {
  resolve(isSame(asset, cursor.asset) ? null : asset);
  if (cursor.asset) bringIntoScene(cursor.asset);
  announce("asset");
}
