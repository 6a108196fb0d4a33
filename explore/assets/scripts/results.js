// What came of the what-if: before and after over many runs (`comparison.py`), and who is hurt.

const MOST_HURT = 5;
const BAR_WIDTH = 132;

let means = null; // the latest round of the comparison
let scales = new Map(); // of each interval's bar, which stays as the interval tightens

/** What the two sides are called, if there are two. */
function sides() {
  if (judgedIn(drawn) === "outage") {
    // An outage with no start alters one that the scenario already has.
    return drawn.outage.dials.start ? ["Without this outage", "With it"] : ["As it was", "Now"];
  }
  return drawn.changes.length > 0 && ["Before the changes", "After"];
}

/** A difference and its interval, about a line at 0. */
function intervalBar({ agent, metric, bar, verdict }) {
  const key = `${agent} ${metric}`;
  scales.set(key, Math.max(scales.get(key) ?? 1e-12, ...bar.map(Math.abs)));
  const [low, mean, high] = bar.map((each) => (BAR_WIDTH / 2 - 5) * (each / scales.get(key)));
  return svg(
    "svg",
    {
      class: "interval",
      "data-verdict": verdict,
      viewBox: `${-BAR_WIDTH / 2} -8 ${BAR_WIDTH} 16`,
      "aria-hidden": true,
    },
    svg("path", { class: "zero", d: `M0-8V8M${-BAR_WIDTH / 2} 0H${BAR_WIDTH / 2}` }),
    svg("path", { class: "reach", d: `M${low} 0H${high}` }),
    svg("circle", { cx: mean, r: 3 }),
  );
}

function keyCard(row) {
  const { agent, metric, label, before, after, change, interval, total, verdict } = row;
  const difference = [
    html("b", { "data-verdict": verdict }, verdict === "same" ? "no change" : change),
    interval && ` (${interval})`,
    verdict === "not clear" && ", not clear",
  ];
  return html(
    "div",
    { class: "card key", "data-metric": metric, "data-agent": agent ?? "system" },
    html("h3", {}, agent ? `${label}: ${agent}` : label),
    html(
      "p",
      { class: "total" },
      sides() && html("span", {}, `${before} → `),
      html("b", {}, after),
    ),
    sides() && html("small", {}, difference, total && html("span", {}, total)),
  );
}

function differencesTable(rows) {
  const columns = ["Who", "What", ...sides(), "Difference", "95% interval", "", "Verdict"];
  const numeric = columns.map((_, at) => at >= 2 && at <= 5);
  const cells = (row) => [
    row.agent ?? "Whole chain",
    ...[row.label, row.before, row.after, row.change, row.interval || "exact", intervalBar(row)],
    html("b", { "data-verdict": row.verdict }, row.verdict),
  ];
  return table({ columns, numeric, rows: rows.map(cells) });
}

function showComparison(answer) {
  const { count, of, replications, cards, rows } = answer;
  if (!means || count <= means.count) scales = new Map();
  means = answer;
  const runs = `${whole(count)}${count < of ? ` of ${whole(of)}` : ""} ${replications}`;
  const paired =
    sides() && `${sides()[0]} → ${sides()[1].toLowerCase()}, on the same random numbers. `;
  refill(byId("cards"), cards.map(keyCard));
  byId("paired").textContent =
    `${paired || ""}Means of ${runs}${paired ? ", with 95% intervals" : ""}.`;
  byId("paired").dataset.done = count === of;
  byId("differences").hidden = !sides() || !rows.length;
  refill(byId("differences"), sides() && differencesTable(rows));
  byId("replay").classList.remove("stale");
}

/** Those with customers of their own, by the periods in which they fall short in the charts. */
function drawHurt() {
  const shortIn = (flags) => periodsInSight().filter((period) => flags?.[period - 1] > 0);
  const sellers = agents.filter((agent) => ["firms", "defenders"].includes(path.groups[agent]));
  const hurt = sellers
    .map((agent) => ({
      agent,
      now: shortIn(path.values.short && seriesOf(agent, "short")),
      then: earlier && shortIn(earlierSeriesOf(agent, "short")),
    }))
    .filter(({ now, then }) => now.length || then?.length)
    .sort((a, b) => b.now.length - a.now.length || b.then?.length - a.then?.length);
  const item = ({ agent, now, then }) => {
    const spell = (periods, y, kind) =>
      svg("path", {
        class: kind,
        d: periods.map((at) => `M${at - cursor.first} ${y}h1`).join(""),
      });
    const viewBox = `0 0 ${cursor.last - cursor.first + 1} 8`;
    const strip = [spell(then ?? [], 4, "then"), spell(now, 4, "now")];
    return html(
      "li",
      {},
      button(path.names[agent], () => choose(agentAsset(agent)), {
        class: "agent",
        name: path.names[agent],
      }),
      html(
        "span",
        {},
        then && then.length !== now.length && `${then.length} → `,
        html("b", {}, `${now.length}`),
      ),
      svg("svg", { viewBox, preserveAspectRatio: "none", "aria-hidden": true }, strip),
    );
  };
  const more = hurt.length - MOST_HURT;
  redraw(
    byId("hurt"),
    html("h3", {}, "Who is hurt", html("small", {}, `${path.period_name}s short`)),
    html("ul", {}, hurt.slice(0, MOST_HURT).map(item)),
    note(
      more > 0 ? `and ${whole(more)} more` : !hurt.length && "Every customer is served on time.",
    ),
  );
  const faint = earlier ? ` Faint lines are the same run ${sides()[0].toLowerCase()}.` : "";
  const cut = path.cut ? `the first ${lengthText(path.periods)} of ` : "";
  byId("one-run").textContent = `The graph and the charts show ${cut}one run.${faint}`;
}
