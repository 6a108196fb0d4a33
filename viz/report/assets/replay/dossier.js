// All about the chosen agent: its numbers in this period, its neighbours, and its means.

const means = new Map(spread?.means);

function agentButton(agent) {
  const attributes = { type: "button", class: "agent", onclick: () => choose(agent) };
  return html("button", attributes, path.names[agent]);
}

/** A titled list of rows, each a term and its value. Without rows it is left out. */
function ledger(title, rows) {
  const items = rows.map(([term, value, attributes = {}]) =>
    html("div", {}, html("dt", {}, term), html("dd", attributes, value)),
  );
  return (
    rows.length > 0 &&
    html("div", { class: "ledger" }, html("h4", {}, title), html("dl", {}, items))
  );
}

function variableRows(agent) {
  return Object.keys(path.values)
    .filter((name) => !stateNames.includes(name) && hasVariable(agent, name))
    .map((name) => [
      path.quantities[name].label,
      amount(valueOf(agent, name, cursor.period), path.quantities[name]),
      { "data-variable": name },
    ]);
}

/** The channels that have the agent at one end, by who is at the other. */
function neighbourRows(agent, end, other, units) {
  const row = (channel) => {
    const neighbour = channel[other];
    const who =
      neighbour < 0
        ? path.channels[channel.via].label
        : [
            icon(path.groups[neighbour], statesOf(neighbour, cursor.period)),
            agentButton(neighbour),
          ];
    const how = channel.via === "rival" && html("small", {}, "rival");
    return [[who, how], amount(units[channel.index]), { "data-via": channel.via }];
  };
  return channels
    .filter((channel) => channel[end] === agent)
    .sort((a, b) => a[other] - b[other])
    .map(row);
}

function opponentRows(agent) {
  const opponents = path.contests.filter((pair) => pair.includes(agent)).flat();
  return opponents
    .filter((other) => other !== agent)
    .map((other) => [[icon(path.groups[other]), agentButton(other)], ""]);
}

function drawDossier() {
  const { agent, period } = cursor;
  byId("dossier").hidden = agent === null;
  if (agent === null) return;
  const [states, units] = [statesOf(agent, period), flowsIn(period)];
  const kind = [path.kinds[path.groups[agent]].label, stateText(states)].filter(Boolean).join(", ");
  refill(
    byId("dossier"),
    html(
      "header",
      {},
      icon(path.groups[agent], states),
      html("h3", {}, path.names[agent]),
      html("span", { class: "note" }, kind),
      html("button", { type: "button", onclick: () => choose(null) }, "Show all"),
    ),
    html(
      "div",
      { class: "ledgers" },
      ledger(`In period ${whole(period)}`, variableRows(agent)),
      ledger("Units received", neighbourRows(agent, "target", "source", units)),
      ledger("Units sent", neighbourRows(agent, "source", "target", units)),
      ledger("Opposes", opponentRows(agent)),
      ledger(`Mean over all ${spread?.replications}`, means.get(path.names[agent]) ?? []),
    ),
  );
}

function setUpDossier() {
  watch(["agent", "period"], drawDossier);
}
