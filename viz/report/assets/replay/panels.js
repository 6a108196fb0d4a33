// The world's charts of the sample path. With an asset chosen, they show it or its neighbours.

const DASHES = ["", "6 3", "2 2", "8 3 2 3"];

const isTotal = (agent) => !(path.groups[agent] in path.kinds);

/** A panel with the agents to draw in it, and how many it could have drawn. */
function castOf(panel) {
  const chosen = panel.agents.filter((agent) => cursor.members?.includes(agent));
  const own = chosen.length > 0;
  const fitting = panel.agents.filter((agent) => isTotal(agent) || !isAside([agent]));
  const spells = panel.style === "spells";
  const cast = own && !spells ? chosen : [...new Set([...chosen, ...fitting])];
  const drawn = cast.slice(
    0,
    spells ? path.most.spells : panel.variables.length > 2 ? 1 : path.most.lines,
  );
  const some =
    drawn.length < cast.length ? ` (worst-hit ${drawn.length} of ${whole(cast.length)})` : "";
  return { ...panel, own, drawn, title: panel.title + some };
}

function drawSpells(card, { title, drawn, variables }) {
  const look = (name) => path.states[name] ?? { ...path.quantities[name], colour: path.palette[0] };
  const names = drawn.map((agent, row) => [-row, fitted(path.names[agent], 112, TICK_FONT)]);
  const raised = variables.filter((name) =>
    drawn.some((agent) => seriesOf(agent, name).includes(1)),
  );
  const bars = (name, { x, y }) =>
    drawn.map((agent, row) => {
      const levels = seriesOf(agent, name).map((value) => (value > 0 ? -row : NaN));
      return svg("path", {
        d: stepsOf(levels, { x, y }),
        stroke: look(name).colour,
        "stroke-width": Math.min(16, 0.62 * (y(0) - y(1))),
      });
    });
  return timePlot(card, {
    title,
    y: { low: 0.5 - drawn.length, high: 0.5, label: "", ticks: names },
    marks: (scales) => raised.map((name) => bars(name, scales)),
    legend: raised.length
      ? raised.map((name) => [swatch(look(name).colour, 8), look(name).label])
      : ["None on this path"],
  });
}

/** The agents' own colours, but for those that an earlier one has taken. */
function coloursOf(drawn) {
  const colours = [];
  for (const agent of drawn) {
    colours.push(
      [path.colours[agent], ...path.palette].find((colour) => !colours.includes(colour)),
    );
  }
  return colours;
}

function linesOf({ drawn, variables }) {
  const byVariable = drawn.length === 1 && variables.length > 1;
  const colours = coloursOf(drawn);
  const lines = drawn.flatMap((agent, rank) =>
    variables.map((variable, kind) => ({
      agent,
      variable,
      values: seriesOf(agent, variable),
      before: earlierSeriesOf(agent, variable),
      colour: byVariable ? path.palette[kind % path.palette.length] : colours[rank],
      dashes: byVariable ? "" : DASHES[kind % DASHES.length],
      // Later lines are thinner, so that those that coincide all stay visible.
      weight: Math.max(0.4, 1 - 0.2 * (byVariable ? kind : rank)),
      label: [
        !byVariable && (isTotal(agent) ? "whole chain" : path.names[agent]),
        variables.length > 1 && path.quantities[variable].label,
      ]
        .filter(Boolean)
        .join(", "),
    })),
  );
  return lines.filter(({ agent, variable }) => hasVariable(agent, variable));
}

function markOf({ values, colour, dashes, weight }, style, { x, y }) {
  const crowded = cursor.last - cursor.first > 60;
  if (style === "points") {
    const defined = periodsInSight().filter((period) => Number.isFinite(values[period - 1]));
    const d = defined.map((period) => `M${x(period)} ${y(values[period - 1])}h0`).join("");
    return svg("path", {
      d,
      stroke: colour,
      "stroke-width": (crowded ? 6 : 9) * weight,
      "stroke-linecap": "round",
    });
  }
  const width = (crowded ? 2 : 3) * weight;
  return svg("path", {
    d: stepsOf(values, { x, y }),
    stroke: colour,
    "stroke-width": width,
    "stroke-dasharray": dashes,
  });
}

function drawLines(card, panel) {
  const lines = linesOf(panel);
  const differs = ({ values, before }) => before?.some((each, at) => !Object.is(each, values[at]));
  const faint = lines.filter(differs).map((line) => ({ ...line, values: line.before }));
  const quantity = path.quantities[panel.variables[0]];
  const [agent] = panel.drawn;
  const named = panel.drawn.length === 1 && panel.variables.length > 1 && !isTotal(agent);
  const marksOf = (some, scales) => some.map((line) => markOf(line, panel.style, scales));
  return timePlot(card, {
    title: named ? `${panel.title}: ${path.names[agent]}` : panel.title,
    y: valueAxis(
      [...lines, ...faint].map(({ values }) => values),
      panel.axis || quantity.label,
      quantity.share,
    ),
    marks: (scales) => [svg("g", { opacity: 0.3 }, marksOf(faint, scales)), marksOf(lines, scales)],
    legend: lines.map(({ agent, variable, values, colour, dashes, label }) => [
      swatch(colour, 3, dashes),
      html("span", {}, label),
      readout(values, path.quantities[variable], {
        "data-agent": path.names[agent],
        "data-variable": variable,
      }),
    ]),
  });
}

function setUpPanels() {
  let followers = [];
  watch(["asset", "earlier", "span", "size"], () => {
    const panels = path.panels.map(castOf).filter(({ drawn }) => drawn.length);
    panels.sort((a, b) => !!b.leads - !!a.leads || b.own - a.own);
    followers = fillCharts(byId("charts"), panels, (card, panel) =>
      (panel.style === "spells" ? drawSpells : drawLines)(card, panel),
    );
  });
  watch(["asset", "earlier", "span", "size", "period"], () =>
    followers.forEach((follow) => follow()),
  );
}
