// Play, the slider with its timeline, and the keys.

const SPANS = [12, 25, 50, 100, 200, 400, 1000];
const WIDEST_OPENING_SPAN = 50;

let player = null;

function setPlaying(playing) {
  clearInterval(player);
  player = null;
  byId("play").setAttribute("aria-pressed", playing);
  byId("play").setAttribute("aria-label", playing ? "Pause" : "Play");
  if (!playing) return;
  if (cursor.period === path.periods) moveTo(1);
  const pause = clamp(20000 / (cursor.last - cursor.first + 1), 120, 800);
  player = setInterval(() => {
    moveTo(cursor.period + 1);
    if (cursor.period === path.periods) setPlaying(false);
  }, pause);
}

/** The next period, forwards or backwards, in which the chosen agent, or any, changes state. */
function nextChange(way) {
  const watched = cursor.agent === null ? agents : [cursor.agent];
  const changesIn = (period) =>
    watched.some((agent) => `${statesOf(agent, period)}` !== `${statesOf(agent, period - 1)}`);
  let period = cursor.period + way;
  while (period > 1 && period < path.periods && !changesIn(period)) period += way;
  return period;
}

/** A lane for each state above the slider, darker where more agents are in it. */
function drawTimeline() {
  const canvas = byId("timeline");
  const context = freshContext(canvas);
  const watched = cursor.agent === null ? agents : [cursor.agent];
  const step = canvas.clientWidth / Math.max(1, path.periods - 1);
  const lane = Math.min(6, canvas.clientHeight / stateNames.length);
  stateNames.forEach((state, row) => {
    const counts = range(1, path.periods + 1).map(
      (period) => watched.filter((agent) => valueOf(agent, state, period) > 0).length,
    );
    const most = extent([counts])[1];
    const top = canvas.clientHeight - (stateNames.length - row) * lane;
    context.fillStyle = path.states[state].colour;
    counts.forEach((count, at) => {
      const [left, right] = [Math.round((at - 0.5) * step), Math.round((at + 0.5) * step)];
      context.globalAlpha = count && 0.35 + (0.65 * count) / most;
      context.fillRect(left, top, Math.max(1, right - left), lane - 1);
    });
  });
}

function onKey(event) {
  if (event.target.matches("#search, select") || event.altKey || event.ctrlKey || event.metaKey) {
    return;
  }
  const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (way) {
    event.preventDefault();
    setPlaying(false);
    moveTo(cursor.period + way * (event.shiftKey ? 10 : 1));
  } else if (event.key === "Escape") {
    choose(null);
  }
}

/** Offers the spans, and gives the one to open with: enough for all that happens, if it fits. */
function offerSpans() {
  const spans = [...SPANS.filter((span) => span < path.periods), path.periods];
  const wanted = path.settled < WIDEST_OPENING_SPAN ? path.settled + 2 : WIDEST_OPENING_SPAN;
  const options = spans.map((span) =>
    html("option", { value: span }, span < path.periods ? `${whole(span)} periods` : "All periods"),
  );
  const select = refill(byId("span"), options);
  select.value = spans.find((span) => span >= wanted) ?? path.periods;
  byId("spans").hidden = spans.length === 1;
  select.addEventListener("change", () => showSpan(Number(select.value)));
  return Number(select.value);
}

function setUpControls() {
  showSpan(offerSpans());
  byId("play").addEventListener("click", () => setPlaying(!player));
  byId("previous").addEventListener("click", () => moveTo(nextChange(-1)));
  byId("next").addEventListener("click", () => moveTo(nextChange(1)));
  byId("slider").addEventListener("input", (event) => {
    setPlaying(false);
    moveTo(Number(event.target.value));
  });
  document.addEventListener("keydown", onKey);
  watch(["agent", "size"], drawTimeline);
  watch(["period"], () => {
    byId("slider").value = cursor.period;
    byId("period").textContent = whole(cursor.period);
  });
}
