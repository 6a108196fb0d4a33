// The spread over replications: bands behind the sample path, and histograms of outcomes.

const PATH_COLOUR = "#1c2430";
const [BAND_COLOUR, BAD_COLOUR] = recorded.palette;
const BANDS = [
  { low: "p05", high: "p95", label: "middle 90%", colour: `${BAND_COLOUR}26` },
  { low: "p25", high: "p75", label: "middle 50%", colour: `${BAND_COLOUR}4d` },
];
const SPREAD_CHARTS = 4;

/** The chosen agent's charts; or else the first agent of each variable, then the second... */
function featured(charts) {
  const own = charts.filter(({ agent }) => agent === path.names[cursor.agent]);
  const turn = (chart) =>
    charts.filter(({ variable }) => variable === chart.variable).indexOf(chart);
  const taken = charts.toSorted((a, b) => turn(a) - turn(b)).slice(0, SPREAD_CHARTS);
  return own.length ? own : taken;
}

function areaOf(lows, highs, { x, y }) {
  const block = (period) => {
    const [from, to] = [x(period - 0.5).toFixed(1), x(period + 0.5).toFixed(1)];
    return `M${from} ${y(lows[period - 1]).toFixed(1)}H${to}V${y(highs[period - 1]).toFixed(1)}H${from}z`;
  };
  return periodsInSight()
    .filter((period) => Number.isFinite(lows[period - 1]))
    .map(block)
    .join("");
}

function drawBand(card, band) {
  const quantity = band.quantity;
  const agent = path.names.indexOf(band.agent);
  const walked =
    agent >= 0 && band.variable in path.values
      ? seriesOf(agent, band.variable)
      : new Float32Array();
  return timePlot(card, {
    title: band.title,
    y: valueAxis([band.p05, band.p95, band.mean, walked], quantity.label, quantity.share),
    marks: (scales) => [
      BANDS.map(({ low, high, colour }) =>
        svg("path", { d: areaOf(band[low], band[high], scales), fill: colour }),
      ),
      svg("path", { d: stepsOf(band.mean, scales), stroke: BAND_COLOUR, "stroke-width": 2 }),
      svg("path", { d: stepsOf(walked, scales), stroke: PATH_COLOUR, "stroke-width": 1.1 }),
    ],
    legend: [
      [swatch(PATH_COLOUR, 1.5), "this path", readout(walked, quantity)],
      [
        swatch(BAND_COLOUR),
        "mean",
        readout(band.mean, quantity, { "data-band": band.variable, "data-of": band.agent }),
      ],
      ...BANDS.map(({ label, colour }) => [swatch(colour, 10), label]),
    ],
  });
}

function drawHistogram(card, { title, quantity, edges, shares, bad, mean, tail }) {
  const bars = (heights, fill, { x, y }) =>
    heights.map((height, at) => {
      const [left, tall] = [x(edges[at]), Math.max(y(0) - y(height), 1)];
      const width = Math.max(1, x(edges[at + 1]) - left - 1);
      return height > 0 && svg("rect", { x: left, y: y(0) - tall, width, height: tall, fill });
    });
  const top = 1.04 * Math.max(...shares);
  plot(card, {
    title,
    x: numberAxis([edges[0], edges.at(-1)], quantity.label, { share: quantity.share }),
    y: numberAxis([0, top], `share of ${spread.replications}`, { share: true }),
    marks: (scales) => [
      bars(shares, BAND_COLOUR, scales),
      bars(bad, BAD_COLOUR, scales),
      svg("path", {
        d: `M${scales.x(mean)} ${scales.y(0)}V${scales.y(top)}`,
        stroke: PATH_COLOUR,
        "stroke-dasharray": "3 2",
      }),
    ],
    legend: [
      [swatch(PATH_COLOUR, 1.5, "3 2"), "mean", html("b", {}, amount(mean, quantity))],
      ...(tail ? [[swatch(BAD_COLOUR, 8), tail]] : []),
    ],
  });
}

function setUpSpread() {
  let followers = [];
  watch(["asset", "size"], () =>
    fillCharts(byId("histograms"), featured(spread.histograms), drawHistogram),
  );
  watch(["asset", "span", "size"], () => {
    const covered = spread.bands.filter(({ mean }) => mean.length >= cursor.first);
    followers = fillCharts(byId("bands"), featured(covered), drawBand);
  });
  watch(["asset", "span", "size", "period"], () => followers.forEach((follow) => follow()));
}
