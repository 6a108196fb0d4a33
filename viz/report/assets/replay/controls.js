// Play, the slider with its timeline, and the keys.

const SPANS = [12, 25, 50, 100, 200, 400, 1000];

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

/** The next period, forwards or backwards, in which a chosen agent, or any, changes state. */
function nextChange(way) {
  const changesIn = (period) =>
    (cursor.members ?? agents).some(
      (agent) => `${statesOf([agent], period)}` !== `${statesOf([agent], period - 1)}`,
    );
  let period = cursor.period + way;
  while (period > 1 && period < path.periods && !changesIn(period)) period += way;
  return period;
}

/** A lane for each state above the slider, darker where more agents are in it. */
function drawTimeline() {
  const canvas = byId("timeline");
  const context = freshContext(canvas);
  const step = canvas.clientWidth / Math.max(1, path.periods - 1);
  const lane = Math.min(6, canvas.clientHeight / stateNames.length);
  stateNames.forEach((state, row) => {
    const counts = countsOf(cursor.members ?? agents, state);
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
  const isTaken = event.defaultPrevented || event.target.matches("input:not(#slider), select");
  if (!path || isTaken || event.altKey || event.ctrlKey || event.metaKey) return;
  const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (way) {
    event.preventDefault();
    setPlaying(false);
    moveTo(cursor.period + way * (event.shiftKey ? 10 : 1));
  } else if (event.key === "Escape") {
    choose(null);
  }
}

/** The shortest span on offer that holds so many periods. */
function spanFor(wanted, periods) {
  return SPANS.find((span) => span >= wanted && span < periods) ?? periods;
}

function fitControls() {
  const spans = SPANS.filter((span) => span < path.periods);
  refill(
    byId("span"),
    spans.map((span) => html("option", { value: span }, lengthText(span))),
    html("option", { value: path.periods }, `All ${path.period_name}s`),
  );
  byId("spans").hidden = spans.length === 0;
  byId("slider").max = path.periods;
  byId("period-name").textContent = capitalized(path.period_name);
  byId("periods").textContent = `of ${whole(path.periods)}`;
}

function setUpControls() {
  byId("span").addEventListener("change", (event) => showSpan(Number(event.target.value)));
  byId("play").addEventListener("click", () => setPlaying(!player));
  byId("previous").addEventListener("click", () => moveTo(nextChange(-1)));
  byId("next").addEventListener("click", () => moveTo(nextChange(1)));
  byId("slider").addEventListener("input", (event) => {
    setPlaying(false);
    moveTo(Number(event.target.value));
  });
  document.addEventListener("keydown", onKey);
  watch(["path"], fitControls);
  watch(
    ["span"],
    () => (byId("span").value = spanFor(cursor.last - cursor.first + 1, path.periods)),
  );
  watch(["asset", "size"], drawTimeline);
  watch(["period"], () => {
    byId("slider").value = cursor.period;
    byId("period").textContent = whole(cursor.period);
  });
}
