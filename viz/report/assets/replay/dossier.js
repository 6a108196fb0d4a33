// All about the chosen asset: its numbers in this period, its neighbours, and its means.

const MOST_ROWS = 200;

function agentButton(agent) {
  const attributes = { type: "button", class: "agent", onclick: () => choose(agentAsset(agent)) };
  return html("button", attributes, path.names[agent]);
}

/** A titled list of rows, each a term and its value. Without rows it is left out. */
function ledger(title, rows) {
  const items = rows
    .slice(0, MOST_ROWS)
    .map(([term, value, attributes = {}]) =>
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

function inputRows(agent) {
  const { agent: holders, item, on_hand } = path.inputs;
  return range(0, item.length)
    .filter((at) => holders[at] === agent)
    .map((at) => [
      item[at],
      amount(on_hand[at * path.periods + cursor.period - 1]),
      { "data-item": item[at] },
    ]);
}

function laneNote({ index }, lanes) {
  const labels = lanes.get(index)?.map(({ label }) => label);
  return labels && html("small", {}, labels.join(", "));
}

/** The channels that have the agent at one end, by who is at the other. */
function neighbourRows(agent, end, other, units) {
  const lanes = lanesIn(cursor.period);
  const row = (channel) => {
    const neighbour = channel[other];
    const who =
      neighbour < 0
        ? path.channels[channel.via].label
        : [
            icon(path.groups[neighbour], statesOf([neighbour], cursor.period)),
            agentButton(neighbour),
          ];
    const how = channel.via === "rival" ? html("small", {}, "rival") : laneNote(channel, lanes);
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

const LEDGERS = {
  agent(units) {
    const { agent, period } = cursor;
    const means = new Map(spread?.means).get(path.names[agent]);
    return [
      ledger(`In ${periodText(period)}`, variableRows(agent)),
      ledger("Stock of inputs", inputRows(agent)),
      ledger("Units received", neighbourRows(agent, "target", "source", units)),
      ledger("Units sent", neighbourRows(agent, "source", "target", units)),
      ledger("Opposes", opponentRows(agent)),
      ledger(`Mean over all ${spread?.replications}`, means ?? []),
    ];
  },
  site() {
    const row = (agent) => {
      const states = statesOf([agent], cursor.period);
      return [[icon(path.groups[agent], states), agentButton(agent)], stateText(states)];
    };
    return ledger(`Its parts, in ${periodText(cursor.period)}`, cursor.members.map(row));
  },
  lane(units) {
    const lanes = lanesIn(cursor.period);
    const row = (channel) => [
      [agentButton(channel.source), "→", agentButton(channel.target), laneNote(channel, lanes)],
      amount(units[channel.index]),
    ];
    return ledger(`Units sent in ${periodText(cursor.period)}`, [...cursor.lanes].map(row));
  },
};

function drawDossier() {
  const { asset, members, period } = cursor;
  byId("dossier").hidden = !asset;
  if (!asset) return;
  const kind = chosenGroup();
  const states = kind ? statesOf(members, period) : [];
  const about = [path.kinds[kind]?.label ?? "lane", stateText(states)].filter(Boolean).join(", ");
  refill(
    byId("dossier"),
    html(
      "header",
      {},
      kind && icon(kind, states),
      html("h3", {}, assetText(asset)),
      html("span", { class: "note" }, about),
      html("button", { type: "button", onclick: () => choose(null) }, "Show all"),
    ),
    html("div", { class: "ledgers" }, LEDGERS[asset.kind](flowsIn(period))),
  );
}

function setUpDossier() {
  watch(["asset", "period"], drawDossier);
}
