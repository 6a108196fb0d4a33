// The controls that the panels of the steps share.

/** Refills a panel. The focus stays with the control of the same `name`. An open fold stays so. */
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

function table({ columns, numeric, rows }) {
  const cells = (tag, row) =>
    html(
      "tr",
      {},
      row.map((cell, at) => html(tag, { class: numeric[at] ? "number" : "text" }, cell)),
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
