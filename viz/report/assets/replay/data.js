// Reads the sample path that `viz/replay.py` put in the page. Periods count from 1, and an agent
// is its place in `path.names`, where the worst hit come first.

/** A JSON document of the page, with its packed arrays put back in their places. */
async function unpacked(id) {
  const data = JSON.parse(byId(id).textContent);
  if (!data) return null;
  const text = atob(data.pack);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const numbers = new Float32Array(await new Response(stream).arrayBuffer());
  const restore = (holder) => {
    for (const [key, item] of Object.entries(holder)) {
      if (Array.isArray(item?.packed)) holder[key] = numbers.subarray(...item.packed);
      else if (item && typeof item === "object") restore(item);
    }
  };
  restore(data);
  return data;
}

function runningSum(values) {
  const sums = new Int32Array(values.length);
  for (let at = 0, sum = 0; at < values.length; at++) sums[at] = sum += values[at];
  return sums;
}

const path = await unpacked("replay-data");
const spread = await unpacked("spread-data");

/** The agents on the graph: all but the totals. */
const agents = range(0, path.names.length).filter((agent) => path.places[agent]);
const stateNames = Object.keys(path.states);
const vias = Object.keys(path.channels);

const channels = range(0, path.flows.source.length).map((index) => ({
  index,
  source: path.flows.source[index], // -1 for the spot market
  target: path.flows.target[index],
  via: vias[path.flows.via[index]],
}));
const flowChannels = runningSum(path.flows.steps);
const eventEnds = runningSum(path.events.counts);

function seriesOf(agent, variable) {
  return path.values[variable].subarray(agent * path.periods, (agent + 1) * path.periods);
}

function valueOf(agent, variable, period) {
  return path.values[variable][agent * path.periods + period - 1];
}

function hasVariable(agent, variable) {
  return seriesOf(agent, variable).some((value) => !Number.isNaN(value));
}

function statesOf(agent, period) {
  return stateNames.filter((state) => valueOf(agent, state, period) > 0);
}

/** The units that moved in a period, by channel. */
function flowsIn(period) {
  const { starts, units } = path.flows;
  const moved = new Float32Array(channels.length);
  for (let at = starts[period - 1]; at < starts[period]; at++) moved[flowChannels[at]] = units[at];
  return moved;
}

/** The events of a period, of one agent or of all, each as its place in the log. */
function eventsIn(period, agent = null) {
  const events = range(path.events.starts[period - 1], path.events.starts[period]);
  return agent === null ? events : events.filter((event) => path.events.agent[event] === agent);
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

/** An agent and those that it deals with or opposes. */
function circleOf(agent) {
  const pairs = [...channels.map(({ source, target }) => [source, target]), ...path.contests];
  return new Set([agent, ...pairs.filter((pair) => pair.includes(agent)).flat()]);
}
