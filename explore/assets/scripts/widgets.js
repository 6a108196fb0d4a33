// The steps' tabs, and the controls that their panels share.

const STEPS = ["break", "mend", "ask", "keep"];
const MOST_LANES = 40;
let step = STEPS[0];

function goTo(next) {
  step = next;
  for (const each of STEPS) {
    byId(each).hidden = each !== step;
    byId(`to-${each}`).setAttribute("aria-selected", each === step);
    byId(`to-${each}`).tabIndex = each === step ? 0 : -1;
  }
  byId("chosen").hidden = !["break", "mend"].includes(step);
  byId("work").scrollTop = 0;
  announce("step");
}

/** Refills a panel. The focus stays with the control of the same `name`, and so does an open fold. */
function redraw(panel, ...children) {
  const focused = panel.contains(document.activeElement) && document.activeElement.name;
  const wasOpen = panel.querySelector("details")?.open;
  refill(panel, ...children);
  if (wasOpen) panel.querySelector("details")?.setAttribute("open", "");
  if (focused) [...panel.querySelectorAll("[name]")].find(({ name }) => name === focused)?.focus();
}

const button = (text, onclick, more = {}) =>
  html("button", { type: "button", onclick, ...more }, text);
const note = (text) => text && html("p", { class: "note" }, text);

function tick(name, label, checked, act) {
  const box = html("input", { type: "checkbox", name, onchange: () => act(box.checked) });
  box.checked = checked;
  return html("label", { class: "tick" }, box, html("span", {}, label));
}

const DIAL_TEXTS = {
  "": whole,
  periods: lengthText,
  share: (value) => percent(value),
  times: (value) => `× ${value}`,
};

/** A slider for a dial of a lever (`levers.py`), which acts as it moves. */
function slider(name, { label, low, high, step, unit }, value, act) {
  const output = html("output", { "aria-hidden": true });
  const input = html("input", { type: "range", name, min: low, max: Math.max(high, value), step });
  const show = () => {
    output.textContent = DIAL_TEXTS[unit](Number(input.value));
    input.setAttribute("aria-valuetext", output.textContent);
  };
  input.value = value;
  input.addEventListener("input", () => {
    show();
    act(Number(input.value));
  });
  show();
  return html("label", { class: "dial" }, html("span", {}, label), output, input);
}

/** The sliders of a lever. `act` gets all its dials whenever one moves. */
function sliders(name, lever, dials, act) {
  const now = { ...dials };
  const move = (key) => (value) => act({ ...Object.assign(now, { [key]: value }) });
  return lever.dials.map((dial) =>
    slider(`${name} ${dial.key}`, dial, now[dial.key], move(dial.key)),
  );
}

const openingDials = ({ dials }) => Object.fromEntries(dials.map(({ key, value }) => [key, value]));

function table({ columns, rows }) {
  const kinds = columns.map((_, at) =>
    rows.every((row) => /^[-−+–]?[\d,.%]*( |$)/.test(row[at])) ? "number" : "text",
  );
  const cells = (tag, row) =>
    html(
      "tr",
      {},
      row.map((cell, at) => html(tag, { class: kinds[at] }, cell)),
    );
  return html(
    "table",
    {},
    html("thead", {}, cells("th", columns)),
    html(
      "tbody",
      {},
      rows.map((row) => cells("td", row)),
    ),
  );
}

/** What lies next to the chosen part, so that a lane too can be reached by keyboard. */
function neighbours() {
  const { part, lanes } = cursor;
  if (part.kind !== "lane") {
    const touches = ({ source, target }) => [source, target].some((end) => isSame(end.part, part));
    return scene.supplies.filter(touches).map((link) => link.part);
  }
  const links = [...lanes].map(({ source, target }) => ({
    kind: "lane",
    names: [path.names[source], path.names[target]],
  }));
  return links.filter((each) => !isSame(each, part));
}

function drawChosen() {
  const { part, agent, members } = cursor;
  if (!part) return redraw(byId("chosen"));
  const kind = { agent: path.groups[agent], site: "sites" }[part.kind];
  const about =
    part.kind === "site" ? `site · ${partsText(members)}` : (path.kinds[kind]?.label ?? "lane");
  const lanes = neighbours().slice(0, MOST_LANES);
  const go = (next) => {
    byId(`to-${step}`).focus();
    choose(next);
  };
  redraw(
    byId("chosen"),
    html(
      "header",
      {},
      kind && icon(kind),
      html("div", {}, html("h2", {}, partText(part)), html("small", {}, about)),
      button("×", () => go(null), { "aria-label": "Choose nothing", title: "Choose nothing" }),
    ),
    lanes.length > 0 &&
      html(
        "details",
        {},
        html("summary", {}, part.kind === "lane" ? "Its parts" : "Its lanes"),
        lanes.map((lane) => button(partText(lane), () => go(lane), { class: "agent" })),
      ),
  );
}

function setUpSteps() {
  STEPS.forEach((each) => byId(`to-${each}`).addEventListener("click", () => goTo(each)));
  byId("steps").addEventListener("keydown", (event) => {
    const way = { ArrowLeft: STEPS.length - 1, ArrowRight: 1 }[event.key];
    if (!way) return;
    event.preventDefault();
    goTo(STEPS[(STEPS.indexOf(step) + way) % STEPS.length]);
    byId(`to-${step}`).focus();
  });
  watch(["form"], drawChosen);
}
