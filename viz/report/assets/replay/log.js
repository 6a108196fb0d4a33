// The event log: who decided what, on which numbers, from the cursor's period backwards.

const MOST_EVENTS = 50;

function eventItem(event) {
  const agent = path.events.agent[event];
  const numbers = numbersOf(event).map(([name, value]) =>
    html(
      "span",
      {},
      `${path.quantities[name].label} `,
      html("b", { "data-variable": name }, amount(value, path.quantities[name])),
    ),
  );
  const who = isTotal(agent) ? path.names[agent] : agentButton(agent);
  return html(
    "li",
    {},
    html("p", {}, who, ` ${decisionOf(event)}`),
    html("p", { class: "numbers" }, numbers),
  );
}

function periodEntry(period, events, room) {
  const hidden = events.length - room;
  const note = hidden > 0 ? `and ${whole(hidden)} more` : !events.length && "Nothing new";
  return html(
    "div",
    { class: period === cursor.period ? "entry now" : "entry" },
    html("h4", {}, periodText(period)),
    html("ul", {}, events.slice(0, room).map(eventItem)),
    note && html("p", { class: "note" }, note),
  );
}

function drawLog() {
  const entries = [];
  for (let period = cursor.period, room = MOST_EVENTS; period >= 1 && room > 0; period--) {
    const events = eventsIn(period, cursor.members);
    if (events.length || period === cursor.period) entries.push(periodEntry(period, events, room));
    room -= events.length;
  }
  const whose = cursor.asset ? `: ${assetText(cursor.asset)}` : "";
  byId("log-title").textContent = `Events and decisions${whose}`;
  refill(byId("log"), entries).scrollTop = 0;
}

function setUpLog() {
  watch(["asset", "period"], drawLog);
}
