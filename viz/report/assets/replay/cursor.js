// The one cursor: the period, the chosen part, and the periods that the charts show.
//
// A part is an agent, a site or a lane: `{ kind, names }`. It goes by names, to outlast a path.

const cursor = { period: 1, first: 1, last: 1, part: null };
const watchers = [];

/** Calls `redraw` on a change of path, earlier, scene, view, size, span, period, part. */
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
  resolve(cursor.part);
  buildScene();
  announce("path", "scene", "size", "span", "period", "part");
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

const agentPart = (agent) => ({ kind: "agent", names: [path.names[agent]] });
const isSame = (part, other) => JSON.stringify(part) === JSON.stringify(other);
const partText = ({ names }) => names.join(" → ");

/** Works out the `agent`, the `members`, the `lanes` and the `circle` that a part stands for. */
function resolve(part) {
  const named = (name) =>
    part.kind !== "site" && agentNamed.has(name) ? [agentNamed.get(name)] : partsOf.get(name);
  const [from, to] = (part?.names ?? []).map((name) => new Set(named(name)));
  const joins = ({ source, target, via }) => via === "link" && from.has(source) && to.has(target);
  const lanes = to ? channels.filter(joins) : [];
  const members = [...(to ? new Set(lanes.flatMap((c) => [c.source, c.target])) : (from ?? []))];
  const found = members.length > 0;
  cursor.part = found ? part : null;
  cursor.agent = found && part.kind === "agent" ? members[0] : null;
  cursor.members = found ? members : null;
  cursor.lanes = new Set(lanes);
  cursor.circle = found ? (to ? new Set(members) : circleOf(members)) : null;
}

/** Chooses a part. Choosing it again, or `null`, goes back to all. */
function choose(part) {
  resolve(isSame(part, cursor.part) ? null : part);
  if (cursor.part) bringIntoScene(cursor.part);
  announce("part");
}
