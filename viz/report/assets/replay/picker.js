// The row of agents above the graph, worst hit first, and the search that narrows it.

const MOST_CHIPS = 30;

function harmText(agent) {
  const spells = stateNames.map((state) => [
    state,
    seriesOf(agent, state).filter((flag) => flag > 0).length,
  ]);
  const texts = spells
    .filter(([, count]) => count)
    .map(([state, count]) => `${stateText([state])} ${whole(count)}`);
  return texts.join(" · ") || "never hit";
}

function chip(agent) {
  const attributes = {
    type: "button",
    class: "chip",
    title: `${path.names[agent]}\nPeriods on this path: ${harmText(agent)}`,
    onclick: () => choose(agent),
  };
  const button = html(
    "button",
    attributes,
    html("b", {}, path.names[agent]),
    html("small", {}, harmText(agent)),
  );
  button.agent = agent;
  return button;
}

function matchingAgents() {
  const wanted = byId("search").value.trim().toLowerCase();
  const named = (agent) => path.names[agent].toLowerCase();
  const matches = agents.filter((agent) => named(agent).includes(wanted));
  return matches.sort((a, b) => (named(b) === wanted) - (named(a) === wanted));
}

function listAgents() {
  const matches = matchingAgents();
  const more = matches.length - MOST_CHIPS;
  const note = more > 0 ? `and ${whole(more)} more` : !matches.length && "No agent has such a name";
  refill(
    byId("agents"),
    matches.slice(0, MOST_CHIPS).map(chip),
    note && html("span", { class: "note" }, note),
  );
  pressChosen();
}

function pressChosen() {
  for (const button of byId("agents").querySelectorAll("button")) {
    button.setAttribute("aria-pressed", button.agent === cursor.agent);
  }
}

function setUpPicker() {
  listAgents();
  byId("search").addEventListener("input", listAgents);
  byId("search").addEventListener("keydown", (event) => {
    const [best] = matchingAgents();
    if (event.key === "Enter" && best !== undefined && best !== cursor.agent) choose(best);
  });
  watch(["agent"], pressChosen);
}
