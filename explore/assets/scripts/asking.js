// Ask: rank all closures, harden within a budget, or solve.

const BUDGET_SHARE = 0.1; // of what stock costs to hold now

let terms = {}; // of a question: close, duration, ownTimes and budget
let askedOf = null; // the changes that the answer on show was for

async function ask(what, show) {
  const [running, asked, from] = [byId("running"), wanted.changes, document.activeElement];
  const onProgress = ({ label, share }) => {
    running.querySelector("span").textContent = label;
    if (share) running.querySelector("progress").value = share;
    else running.querySelector("progress").removeAttribute("value");
  };
  const mine = (running.asking = Symbol());
  onProgress({ label: "Starting" });
  showProblems(null);
  running.hidden = false;
  try {
    const body = question(wanted, {
      close: terms.close,
      duration: terms.ownTimes ? null : terms.duration,
      budget: terms.budget ?? 0,
    });
    const answer = await request(what, body, { slot: "ask", onProgress });
    if (!answer) return;
    askedOf = asked;
    show(answer);
  } catch (refusal) {
    showProblems(refusal);
  } finally {
    if (running.contains(document.activeElement)) from.focus();
    if (running.asking === mine) running.hidden = true;
  }
}

function showRanking({ findings, measure, rows, more }) {
  const replay = async ({ outage }) => {
    byId("advice").hidden = true;
    if (!isSame(cursor.asset, outage.asset)) choose(outage.asset);
    await want({ outage });
    fetchForm();
  };
  const item = (row) => {
    const bar = html("i");
    bar.style.width = `${(100 * row.harm) / (rows[0].harm || 1)}%`;
    const parts = [
      html("b", {}, row.name),
      html("span", {}, row.words),
      html("span", { class: "bar" }, bar),
      html("small", {}, row.note),
    ];
    return html(
      "li",
      {},
      Object.assign(
        button(parts, () => replay(row)),
        { row },
      ),
    );
  };
  refill(
    byId("ranking"),
    html("h4", {}, `${measure}, worst first`),
    note("Choose a row to replay it."),
    html("ol", {}, rows.map(item)),
    more > 0 && note(`and ${whole(more)} more`),
  );
  showAdvice("Which closure hurts most", { findings });
  byId("ranking").scrollIntoView({ block: "nearest" });
}

function showAdvice(title, { findings, tables = [], plan }) {
  const close = () => {
    byId("advice").hidden = true;
    byId("to-ask").focus();
  };
  const apply = () => {
    setChange(`plan ${Date.now()}`, plan).then(fetchForm);
    close();
  };
  const rest = findings.map((text) => html("p", {}, text));
  const first = rest.splice(0, plan ? 3 : 2);
  const shown = tables.map((each) => [
    html("h4", {}, each.title),
    html("div", { class: "scroll" }, table(each)),
  ]);
  refill(
    byId("advice"),
    html(
      "header",
      {},
      html("h3", {}, title),
      plan && button("Apply this plan", apply, { class: "main", id: "apply" }),
      button("×", close, { "aria-label": "Close the answer" }),
    ),
    first,
    shown.slice(0, 1),
    rest.length + shown.length > 1 &&
      html("details", {}, html("summary", {}, "More"), rest, shown.slice(1)),
  ).hidden = false;
  byId("apply")?.focus();
}

function stressQuestions() {
  const kinds = [...(path.views.length > 1 ? ["sites"] : []), "stages", "lanes"];
  const usual = path.usual_duration;
  const duration = wanted.outage?.dials.duration ?? Math.min(usual, path.periods);
  terms = { close: kinds[0], duration, ...terms };
  terms.budget ??= Number((BUDGET_SHARE * (means?.holding_cost ?? 0)).toPrecision(1)) || undefined;
  const close = html(
    "select",
    { name: "close", onchange: () => (terms.close = close.value) },
    kinds.map((kind) => html("option", { value: kind }, `each ${kind.slice(0, -1)}`)),
  );
  const oninput = () => (terms.budget = budget.valueAsNumber || 0);
  const budget = html("input", { type: "number", name: "budget", min: 0, step: "any", oninput });
  [close.value, budget.value] = [terms.close, terms.budget ?? ""];
  const dial = {
    label: "For",
    low: 1,
    high: Math.min(6 * usual, path.periods),
    step: 1,
    unit: "periods",
  };
  const row = (label, input) =>
    html("div", { class: "field" }, html("label", {}, html("span", {}, label), input));
  const money = opened.currency ? `, in ${opened.currency}` : "";
  return [
    html("h2", {}, "What should worry me?"),
    row("Close in turn", close),
    !terms.ownTimes &&
      slider("duration", dial, terms.duration, (value) => (terms.duration = value)),
    opened.has_recovery_times &&
      tick("own times", "For its own recovery time", !!terms.ownTimes, (isOn) => {
        terms.ownTimes = isOn;
        drawQuestions();
      }),
    button("Rank all closures", () => ask("rank", showRanking), { class: "main", id: "rank" }),
    row(`Budget a ${path.period_name}${money}`, budget),
    button(
      "Harden within the budget",
      () => ask("harden", (answer) => showAdvice("A plan for the budget", answer)),
      {
        id: "harden",
      },
    ),
  ];
}

function solveQuestions() {
  const solve = () => ask("solve", (answer) => showAdvice("What theory advises", answer));
  return [
    html("h2", {}, "What is the best plan?"),
    note("This kind of scenario has an exact answer, which follows the outage and your changes."),
    button("Find the best plan", solve, { class: "main", id: "solve" }),
  ];
}

function drawQuestions() {
  if (step !== "ask" || !drawn) return;
  const questions = opened.asks.map((kind) =>
    ({ stress: stressQuestions, solve: solveQuestions })[kind](),
  );
  const none =
    "Ranking and hardening need a network. Here, close a supplier in Break, and compare.";
  redraw(byId("questions"), questions.length ? questions : note(none));
}

function forgetAnswers() {
  cancel("ask");
  refill(byId("ranking"));
  byId("advice").hidden = true;
  askedOf = null;
}

function setUpAsking() {
  byId("cancel").addEventListener("click", () => cancel("ask"));
  watch(["step"], drawQuestions);
  watch(["step"], () => step === "ask" || (byId("advice").hidden = true));
  watch(["path"], () => {
    if (askedOf && !isSame(askedOf, drawn.changes)) forgetAnswers();
    for (const each of byId("ranking").querySelectorAll("button")) {
      each.setAttribute("aria-pressed", isSame(each.row.outage.asset, drawn.outage?.asset));
    }
  });
}
