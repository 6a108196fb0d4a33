// The one cursor: the period, the chosen agent, and the periods that the charts show.

const cursor = { period: path.opening, agent: null, circle: null, first: 1, last: path.periods };
const watchers = [];

/** Calls `redraw` at the start, and whenever one of these changes: period, agent, span, view, size. */
function watch(topics, redraw) {
  watchers.push({ topics, redraw });
}

function announce(...changed) {
  for (const { topics, redraw } of watchers) {
    if (topics.some((topic) => changed.includes(topic))) redraw();
  }
}

function moveTo(period) {
  const before = cursor.period;
  cursor.period = clamp(Math.round(period), 1, path.periods);
  if (cursor.period < cursor.first || cursor.period > cursor.last) {
    showSpan(cursor.last - cursor.first + 1);
  }
  if (cursor.period !== before) announce("period");
}

/** Makes the charts show this many periods, from a little before the cursor. */
function showSpan(length) {
  cursor.first = clamp(cursor.period - Math.floor(length / 5), 1, path.periods - length + 1);
  cursor.last = cursor.first + length - 1;
  announce("span");
}

/** Chooses an agent. Choosing it again, or `null`, goes back to all. */
function choose(agent) {
  cursor.agent = agent === cursor.agent ? null : agent;
  cursor.circle = cursor.agent === null ? null : circleOf(agent);
  announce("agent");
}
