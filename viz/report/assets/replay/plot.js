// The frame of every chart on the page: a card with a title, axes, marks and a legend.

const PLOT_HEIGHT = 150;
const TICK_FONT = "400 11px";

/**
 * Draws a chart in a card, and gives its scales. An axis has `low`, `high`, a `label`, and
 * `ticks` as pairs of value and text. `marks` gets the scales and gives SVG elements.
 */
function plot(card, { title, x: across, y: up, marks, legend = [] }) {
  const width = card.room - 24;
  const tickRoom = Math.max(...up.ticks.map(([, text]) => textWidth(text, TICK_FONT)), 0);
  const [left, right] = [tickRoom + (up.label ? 26 : 8), width - 12];
  const [top, bottom] = [8, PLOT_HEIGHT - 34];
  const x = (value) => left + ((value - across.low) / (across.high - across.low)) * (right - left);
  const y = (value) => bottom - ((value - up.low) / (up.high - up.low)) * (bottom - top);
  const picture = svg(
    "svg",
    { class: "plot", viewBox: `0 0 ${width} ${PLOT_HEIGHT}`, role: "img", "aria-label": title },
    up.ticks.map(([value, text]) => [
      svg("path", { class: "grid", d: `M${left} ${y(value)}H${right}` }),
      svg("text", { class: "end", x: left - 6, y: y(value) + 4 }, text),
    ]),
    svg("path", { class: "axis", d: `M${left} ${bottom}H${right}` }),
    across.ticks.map(([value, text]) => [
      svg("path", { class: "axis", d: `M${x(value)} ${bottom}v4` }),
      svg("text", { x: x(value), y: bottom + 16 }, text),
    ]),
    svg("text", { x: (left + right) / 2, y: bottom + 30 }, across.label),
    svg(
      "text",
      { transform: `translate(11 ${PLOT_HEIGHT / 2 - 8}) rotate(-90)` },
      fitted(up.label, PLOT_HEIGHT - 16, TICK_FONT),
    ),
    marks({ x, y }),
  );
  const keys = html(
    "ul",
    { class: "legend" },
    legend.map((entry) => html("li", {}, entry)),
  );
  refill(card, html("h3", {}, title), picture, keys);
  return { picture, x, left, right, top, bottom };
}

function numberAxis([low, high], label, { share = false, count = 4, least = 0 } = {}) {
  const format = tickFormat(Math.max(-low, high), share);
  const marked = ticks(low, high, count, least).map((value) => [value, format(value || 0)]);
  return { low, high, label, ticks: marked };
}

/** An axis from 0 that holds some series over the periods in sight. */
function valueAxis(series, label, share) {
  const shown = series.map((values) => values.subarray(cursor.first - 1, cursor.last));
  const [low, high] = extent(shown);
  const counts = !share && shown.every((values) => values.every((value) => !(value % 1)));
  const margin = 0.04 * (high - low);
  return numberAxis([low - margin, high + margin], label, {
    share,
    count: 5,
    least: counts ? 1 : 0,
  });
}

/**
 * Draws a chart over the periods in sight, which moves the cursor when it is clicked or dragged.
 * Gives the function that makes it follow the cursor.
 */
function timePlot(card, chart) {
  const x = numberAxis([cursor.first - 0.5, cursor.last + 0.5], path.period_name, {
    count: 5,
    least: 1,
  });
  const frame = plot(card, { ...chart, x });
  const line = svg("path", { class: "cursor", d: `M0 ${frame.top - 6}V${frame.bottom}` });
  frame.picture.append(line);
  frame.picture.classList.add("timed");
  const seek = (event) => {
    if (event.type === "pointermove" && !event.buttons) return;
    const share = (event.offsetX - frame.left) / (frame.right - frame.left);
    moveTo(clamp(x.low + share * (x.high - x.low), cursor.first, cursor.last));
  };
  for (const type of ["click", "pointermove"]) frame.picture.addEventListener(type, seek);
  return () => {
    line.setAttribute("transform", `translate(${frame.x(cursor.period)})`);
    for (const entry of card.querySelectorAll("output")) entry.refresh();
  };
}

/** A number in a legend, which is that of the cursor's period. */
function readout(values, quantity, attributes = {}) {
  const output = html("output", { "aria-live": "off", ...attributes });
  output.refresh = () => (output.textContent = amount(values[cursor.period - 1], quantity));
  return output;
}

const periodsInSight = () => range(cursor.first, cursor.last + 1);

/** The outline of a series that is level within each period, with gaps where it is undefined. */
function stepsOf(values, { x, y }) {
  const defined = (period) => period >= cursor.first && Number.isFinite(values[period - 1]);
  const step = (period) => {
    const level = y(values[period - 1]).toFixed(1);
    const start = defined(period - 1) ? `V${level}` : `M${x(period - 0.5).toFixed(1)} ${level}`;
    return `${start}H${x(period + 0.5).toFixed(1)}`;
  };
  return periodsInSight().filter(defined).map(step).join("");
}

/** Fills a grid with a card for each chart. `draw` fills one card, once all have their width. */
function fillCharts(grid, charts, draw) {
  const cards = charts.map(() => html("figure", { class: "card chart" }));
  refill(grid, cards).dataset.count = cards.length;
  // Measured together, since each measuring after a drawing lays the page out again.
  for (const card of cards) card.room = card.clientWidth;
  return charts.map((chart, at) => draw(cards[at], chart));
}
