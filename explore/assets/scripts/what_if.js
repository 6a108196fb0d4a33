// The what-if that this tab holds (`requests.py`), and how the page follows it.

const COMPILING = "Running. The first run of each world compiles it, which takes up to a minute.";
const REST_MILLISECONDS = 150; // without a change, before the slower answers are asked for

let opened = null; // the chain, as the server described it
// Each of the changes is an `edit` for the server, under the `id` of the control that made it.
// Where there are both, `judged` says whether the outage or the changes are set against their lack.
let wanted = { outage: null, changes: [], judged: "outage" };
let drawn = null; // the what-if that is on the screen, with its `words`
let form = null; // what can be done to the chosen asset
let following = false;
let resting = null;

function judgedIn({ outage, changes, judged }) {
  return outage && changes.length ? judged : outage ? "outage" : "changes";
}

function question(whatIf = wanted, more = {}) {
  const changes = whatIf.changes.map(({ edit }) => edit);
  return { chain: opened.chain, outage: whatIf.outage, changes, judged: judgedIn(whatIf), ...more };
}

/** The periods that an outage and its aftermath take. */
function reachOf(outage) {
  const { start = 1, duration = 0 } = outage?.dials ?? {};
  return duration && start + 2 * duration + 8;
}

const replayQuestion = (whatIf, more) =>
  question(whatIf, { periods: 50 * Math.ceil(reachOf(whatIf.outage) / 50), ...more });

/** Changes the what-if. While a slider moves, each answer is drawn and then the latest is asked. */
async function want(change) {
  wanted = { ...wanted, judged: "outage" in change ? "outage" : "changes", ...change };
  clearTimeout(resting);
  cancel("earlier", "compare");
  byId("replay").classList.add("stale");
  if (following) return;
  following = true;
  try {
    for (let asked = null; asked !== wanted;) {
      asked = wanted;
      await follow(asked);
    }
  } finally {
    following = false;
  }
  if (drawn) resting = setTimeout(setBeside, REST_MILLISECONDS);
}

async function follow(asked) {
  const { chain } = opened;
  try {
    const answer = await waiting(COMPILING, request("replay", replayQuestion(asked)));
    if (!answer || chain !== opened.chain) return;
    const isNew = !drawn || !isSame(drawn.outage, asked.outage);
    if (earlier && earlier.of !== earlierKey(asked)) earlier = null;
    drawn = { ...asked, words: answer.words };
    showProblems(null);
    showPath(answer.path, isNew ? framing(answer.path, asked.outage) : {});
    byId("replay").dataset.ready = true;
  } catch (refusal) {
    showProblems(refusal);
    if (asked !== wanted || !drawn || chain !== opened.chain) return;
    // It is put back as it was. Only `wanted` as it is now ends the loop.
    Object.assign(wanted, { outage: drawn.outage, changes: drawn.changes, judged: drawn.judged });
    fetchForm();
  }
}

/** Where a new outage is best seen: when most are short, among the periods that it reaches. */
function framing(data, outage) {
  const reach = reachOf(outage);
  const span = spanFor(reach || Math.min(data.settled + 2, 50), data.periods);
  if (!reach) return { period: outage ? data.opening : 1, span };
  const { start = 1, duration } = outage.dials;
  const count = (period) =>
    data.names.filter((_, agent) => data.values.short?.[agent * data.periods + period - 1] > 0)
      .length;
  const periods = range(start, Math.min(start + duration, data.periods + 1));
  const worst = periods.reduce((best, each) => (count(each) >= count(best) ? each : best), start);
  return { period: worst, span };
}

/** Equal for two what-ifs that are set against the same scenario. */
function earlierKey(whatIf) {
  const { outage, changes, judged, periods } = replayQuestion(whatIf);
  return JSON.stringify([periods, judged === "changes" ? outage : [outage.alone, changes]]);
}

/** Asks for the run and the means that the what-if is set against. */
async function setBeside() {
  const asked = drawn;
  try {
    if (!asked.outage && !asked.changes.length) earlier = null;
    else {
      const body = replayQuestion(asked, { earlier: true });
      const answer = await request("replay", body, { slot: "earlier" });
      if (!answer) return;
      earlier = { ...answer.path, of: earlierKey(asked) };
    }
    announce("earlier");
    await request("compare", question(asked, { asset: cursor.asset }), {
      onAnswer: showComparison,
    });
  } catch (refusal) {
    showProblems(refusal);
  }
}

const changeOf = (id) => wanted.changes.find((each) => each.id === id)?.edit;

/** Makes or alters the change of some control, or with `null` undoes it. */
function setChange(id, edit) {
  const altered = wanted.changes.map((each) => (each.id === id ? { id, edit } : each));
  const changes = changeOf(id) ? altered : [...altered, { id, edit }];
  return want({ changes: changes.filter((each) => each.edit) });
}

/** Asks what can be done to the chosen asset, and draws the steps for it. */
async function fetchForm() {
  const { asset } = cursor;
  // A change that is refused is reported with the replay.
  const answer = await request("form", question(wanted, { asset })).catch(() => null);
  if (!answer) return;
  form = { ...answer, asset };
  announce("form");
}

function listChanges() {
  const item = (words, kind, undo) => {
    const onclick = () => {
      byId(`to-${step}`).focus();
      undo();
      fetchForm();
    };
    const undoing = button("Undo", onclick, { "aria-label": `Undo: ${words}` });
    return html("li", { class: kind }, html("span", {}, words), undoing);
  };
  const { outage, changes, words } = drawn;
  const alone = outage?.alone && form?.has_others ? ", by itself" : "";
  const items = [
    outage && item(words.outage + alone, "outage", () => want({ outage: null })),
    ...changes.map(({ id }, at) => item(words.changes[at], "change", () => setChange(id, null))),
  ].filter(Boolean);
  refill(byId("changes"), html("h4", {}, "Changes"), html("ul", {}, items)).hidden = !items.length;
}

function setUpWhatIf() {
  watch(["path"], listChanges);
  for (const each of byId("judged").children) {
    each.addEventListener("click", () => want({ judged: each.value }));
    watch(["path"], () => each.setAttribute("aria-pressed", each.value === drawn.judged));
  }
  watch(["path"], () => (byId("judged").hidden = !drawn.outage || !drawn.changes.length));
  let chosen = null;
  watch(["asset"], () => {
    if (isSame(chosen, [opened.chain, cursor.asset])) return;
    chosen = [opened.chain, cursor.asset];
    fetchForm();
    if (following) return;
    clearTimeout(resting);
    resting = setTimeout(setBeside, REST_MILLISECONDS);
  });
}
