// The sample path that `page/replay.py` packed. Periods count from 1, and an agent is its place in
// `path.names`, where the worst hit come first. The app puts a new path here at every change.

/** A document with its packed arrays put back in their places. */
function restored(holder, numbers) {
  for (const [key, item] of Object.entries(holder)) {
    if (Array.isArray(item?.packed)) holder[key] = numbers.subarray(...item.packed);
    else if (item && typeof item === "object" && key !== "views") restored(item, numbers);
  }
  return holder;
}

/** A JSON document of the page, whose arrays are deflated text. */
async function unpacked(id) {
  const data = JSON.parse(byId(id).textContent);
  if (!data) return null;
  const text = atob(data.pack);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return restored(data, new Float32Array(await new Response(stream).arrayBuffer()));
}

function runningSum(values) {
  const sums = new Int32Array(values.length);
  for (let at = 0, sum = 0; at < values.length; at++) sums[at] = sum += values[at];
  return sums;
}

let path, agentNamed, partsOf, stateNames, channels, flowChannels, eventEnds;
let agents; // all but the totals
let earlier = null; // a path to set beside this one

function takePath(data) {
  const { source, target, via } = data.flows;
  const vias = Object.keys(data.channels);
  path = data;
  agentNamed = new Map(path.names.map((name, agent) => [name, agent]));
  agents = range(0, path.names.length).filter((agent) => path.groups[agent] in path.kinds);
  partsOf = grouped(agents, (agent) => path.sites[agent]);
  stateNames = Object.keys(path.states);
  channels = range(0, source.length).map((index) => ({
    index,
    source: source[index], // -1 for the spot market
    target: target[index],
    via: vias[via[index]],
  }));
  flowChannels = runningSum(path.flows.steps);
  eventEnds = runningSum(path.events.counts);
}

function seriesOf(agent, variable, of = path) {
  return of.values[variable].subarray(agent * of.periods, (agent + 1) * of.periods);
}

/** The same series on the earlier path, if that has it. */
function earlierSeriesOf(agent, variable) {
  const then = earlier?.values[variable] ? earlier.names.indexOf(path.names[agent]) : -1;
  return then < 0 ? null : seriesOf(then, variable, earlier);
}

function valueOf(agent, variable, period) {
  return path.values[variable][agent * path.periods + period - 1];
}

function hasVariable(agent, variable) {
  return seriesOf(agent, variable).some((value) => !Number.isNaN(value));
}

/** The states that any of some agents is in. */
function statesOf(members, period) {
  return stateNames.filter((state) => members.some((agent) => valueOf(agent, state, period) > 0));
}

/** For each period, how many of some agents are in a state. */
function countsOf(members, state) {
  const counts = new Int32Array(path.periods);
  for (const agent of members) {
    const flags = seriesOf(agent, state);
    for (let at = 0; at < flags.length; at++) if (flags[at] > 0) counts[at]++;
  }
  return counts;
}

/** The units that moved in a period, by channel. */
function flowsIn(period) {
  const { starts, units } = path.flows;
  const moved = new Float32Array(channels.length);
  for (let at = starts[period - 1]; at < starts[period]; at++) moved[flowChannels[at]] += units[at];
  return moved;
}

/** The states of the lanes that are not as usual in a period, by channel. */
function lanesIn(period) {
  const { starts, channel, state, states } = path.lanes;
  const rows = grouped(range(starts[period - 1], starts[period]), (at) => channel[at]);
  return new Map([...rows].map(([index, own]) => [index, own.map((at) => states[state[at]])]));
}

/** The events of a period, of some agents or of all, each as its place in the log. */
function eventsIn(period, members = null) {
  const events = range(path.events.starts[period - 1], path.events.starts[period]);
  return members ? events.filter((event) => members.includes(path.events.agent[event])) : events;
}

function decisionOf(event) {
  return path.events.decisions[path.events.decision[event]];
}

/** The numbers behind an event, as pairs of variable and value. */
function numbersOf(event) {
  const { counts, keys, key, number } = path.events;
  return range(eventEnds[event] - counts[event], eventEnds[event]).map((at) => [
    keys[key[at]],
    number[at],
  ]);
}

/** Some agents, and those that they deal with or oppose. */
function circleOf(members) {
  const inside = new Set(members);
  const pairs = [...channels.map(({ source, target }) => [source, target]), ...path.contests];
  return new Set([...members, ...pairs.filter(([a, b]) => inside.has(a) || inside.has(b)).flat()]);
}

/** "Week 12", or "12 weeks". */
const periodText = (period) => `${capitalized(path.period_name)} ${whole(period)}`;
const lengthText = (count) => `${whole(count)} ${path.period_name}${count === 1 ? "" : "s"}`;
