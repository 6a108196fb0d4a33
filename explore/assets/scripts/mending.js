// Mend it: the world's remedies, the scenario's options, and any value of the chosen asset.

const reaches = new Map(); // the top of each field's slider, which must not move under the hand

function remedy(lever) {
  const { asset } = form;
  const id = `${lever.label} ${JSON.stringify(asset)}`;
  const set = (dials) => setChange(id, dials && { asset, lever: lever.label, dials });
  const pulled = changeOf(id);
  const toggle = (isOn) => {
    set(isOn ? openingDials(lever) : null);
    drawMend();
    fetchForm();
  };
  return html(
    "div",
    { class: "remedy" },
    tick(lever.label, lever.label, !!pulled, toggle),
    pulled && [sliders(lever.label, lever, pulled.dials, set), note(lever.note)],
  );
}

function option({ name, cost }) {
  const id = `option ${name}`;
  const toggle = (isOn) => {
    setChange(id, isOn ? { option: name } : null);
    fetchForm();
  };
  const label = [name, html("small", {}, ` ${cost} a ${path.period_name}`)];
  return html("div", { class: "remedy" }, tick(id, label, !!changeOf(id), toggle));
}

/** A slider from the least that a key takes to about four times its value, in round steps. */
function fieldSlider({ path: id, label, text, number }, act) {
  const [value, key] = [Number(text), `${opened.chain} ${id}`];
  if (!(reaches.get(key) >= value))
    reaches.set(key, Math.min(number.high ?? Infinity, 4 * Math.abs(value) || 10));
  const rough = 10 ** Math.floor(Math.log10(reaches.get(key) / 40));
  const step = number.whole ? Math.max(1, rough) : rough;
  const attributes = { type: "range", name: `slide ${id}`, "aria-label": label };
  const input = html("input", { ...attributes, min: number.low, max: reaches.get(key), step });
  input.value = value;
  input.addEventListener("input", () => act(input.value));
  return input;
}

function field(about) {
  const { path: id, label, help, text, choices, number, literal } = about;
  const set = (typed) => setChange(id, { path: id, text: typed, literal: !!literal });
  const words = { "": "not set", true: "yes", false: "no" };
  const attributes = { name: id, onchange: () => set(input.value).then(fetchForm) };
  const offer = (value) => html("option", { value }, words[value] ?? value.replace("_", " "));
  const input = choices
    ? html("select", attributes, ["", ...choices].map(offer))
    : html("input", { ...attributes, type: "text", placeholder: "not set", spellcheck: false });
  input.value = text;
  return html(
    "div",
    {
      class: `field${changeOf(id) ? " changed" : ""}${text.length > 12 && !number ? " long" : ""}`,
    },
    html("label", { title: help }, html("span", {}, label), input),
    number && fieldSlider(about, (value) => set((input.value = value))),
    help && html("small", {}, help),
  );
}

function drawMend() {
  const { asset, remedies, options, fields } = form;
  const isLeading = ({ path: id, is_set }) => is_set || changeOf(id);
  const others = fields.filter((each) => !isLeading(each));
  redraw(
    byId("mend"),
    !asset && [
      html("h2", {}, "What would help?"),
      note("Choose something on the graph to protect it or to change its values."),
    ],
    remedies.length > 0 && [html("h4", {}, "Protect it"), remedies.map(remedy)],
    options.length > 0 && [html("h4", {}, "Options"), options.map(option)],
    fields.length > 0 && html("h4", {}, asset ? "Its values" : "The whole chain"),
    fields.filter(isLeading).map(field),
    others.length > 0 &&
      html("details", {}, html("summary", {}, `${others.length} more`), others.map(field)),
    asset &&
      !remedies.length &&
      !fields.length &&
      note("It has no values. Choose one of its ends."),
  );
}
