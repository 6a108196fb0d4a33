// Draws the flows of a period. They go on a canvas, since there can be tens of thousands.

const IDLE = { colour: "#aab2bd", dashes: [2, 4] };
const CONTEST = { colour: "#1c2430", dashes: [7, 4] };
const MOST_CURVES = 600; // more links than this are drawn straight, thin and without heads

/** For each link, how far from the middle it leaves and arrives, from -1 to 1. */
function portsOf(links) {
  const ports = new Map(links.map((link) => [link, {}]));
  for (const [end, other, bend] of [
    ["source", "target", 0],
    ["target", "source", -1],
  ]) {
    const rowOf = (link) => (bendsOf(link).at(bend) ?? path.places[link[other]])[1];
    const sharing = new Map();
    for (const link of links) sharing.set(link[end], [...(sharing.get(link[end]) ?? []), link]);
    for (const group of sharing.values()) {
      const middle = (group.length - 1) / 2;
      group.sort((a, b) => rowOf(a) - rowOf(b));
      group.forEach((link, at) => (ports.get(link)[end] = (at - middle) / Math.max(middle, 1)));
    }
  }
  return ports;
}

function bendsOf({ source, target }) {
  return path.bends[`${source},${target}`] ?? [];
}

const supplyLinks = channels.filter(({ via }) => via === "link");
const ports = supplyLinks.length <= MOST_CURVES ? portsOf(supplyLinks) : new Map();

/** Each route traces a line that stops `head` short of its end, and gives that end and its angle. */
const ROUTES = {
  link(context, link, head) {
    const [from, to] = [link.source, link.target].map((agent) => onScreen(path.places[agent]));
    const { source = 0, target = 0 } = ports.get(link) ?? {};
    const reach = view.radius + 3;
    const end = [to[0] - reach - head, to[1] + 0.75 * view.radius * target];
    let [x, y] = [from[0] + reach, from[1] + 0.6 * view.radius * source];
    context.moveTo(x, y);
    for (const [nextX, nextY] of [...bendsOf(link).map(onScreen), end]) {
      context.bezierCurveTo((x + nextX) / 2, y, (x + nextX) / 2, nextY, nextX, nextY);
      [x, y] = [nextX, nextY];
    }
    return [x, y, 0];
  },
  // From the upper right, which links and names leave free.
  spot(context, { target }, head) {
    const [x, y] = onScreen(path.places[target]);
    const at = (distance) => [x + 0.87 * distance, y - 0.5 * distance];
    context.moveTo(...at(3 * view.radius + head));
    context.lineTo(...at(view.radius + 3 + head));
    return [...at(view.radius + 3 + head), Math.atan2(0.5, -0.87)];
  },
  rival(context, { source, target }, head) {
    const [from, to] = [source, target].map((agent) => onScreen(path.places[agent]));
    const reach = view.radius + 3;
    const bulge = Math.min(0.5 * view.tier, 70 + 0.2 * Math.abs(to[1] - from[1]));
    const side = Math.max(from[0], to[0]) + reach + bulge;
    context.moveTo(from[0] + reach, from[1]);
    context.bezierCurveTo(side, from[1], side, to[1], to[0] + reach + head, to[1]);
    return [to[0] + reach + head, to[1], Math.PI];
  },
  contest(context, { source, target }, head) {
    const [from, to] = [source, target].map((agent) => onScreen(path.places[agent]));
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    const along = ([x, y], by) => [x + by * Math.cos(angle), y + by * Math.sin(angle)];
    context.moveTo(...along(from, view.radius + 6));
    context.lineTo(...along(to, -view.radius - 4 - head));
    return [...along(to, -view.radius - 4 - head), angle];
  },
};

function drawArrow(context, channel, { colour, dashes = [] }, width) {
  const head = Math.min(5 + 0.6 * width, view.radius);
  context.strokeStyle = context.fillStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dashes);
  context.beginPath();
  const [x, y, angle] = ROUTES[channel.via](context, channel, head);
  context.stroke();
  const [cos, sin, half] = [Math.cos(angle), Math.sin(angle), width / 2 + 0.3 * head];
  context.beginPath();
  context.moveTo(x + head * cos, y + head * sin);
  context.lineTo(x - half * sin, y + half * cos);
  context.lineTo(x + half * sin, y - half * cos);
  context.fill();
}

/** From 0 to 1. The root keeps a trickle visible beside a flood. */
const fullness = (units) => Math.sqrt(Math.min(1, units / path.flows.wide));

function drawChannel(context, channel, units) {
  const widest = clamp(0.55 * view.radius, 2.5, 9);
  if (units > 0) {
    const width = Math.max(channel.via === "link" ? 1 : 2, widest * fullness(units));
    drawArrow(context, channel, path.channels[channel.via], width);
  } else if (channel.via === "link") {
    drawArrow(context, channel, IDLE, 1.2);
  }
}

const linksInto = range(0, path.tiers).map(
  (tier) => supplyLinks.filter(({ target }) => path.places[target][0] === tier).length,
);

/** Many links, as hairlines that are darker where more flows, and fainter where they crowd. */
function drawWeb(context, units, opacity) {
  const points = path.places.map((place) => place && onScreen(place));
  const inSight = ([, y]) => y > 0 && y < view.height;
  context.strokeStyle = path.channels.link.colour;
  context.lineWidth = 1 / window.devicePixelRatio;
  for (const { source, target, index } of supplyLinks) {
    const [from, to] = [points[source], points[target]];
    if (!inSight(from) && !inSight(to)) continue;
    const crowding = clamp(300 / linksInto[path.places[target][0]], 0.07, 1);
    context.globalAlpha = opacity * crowding * (0.3 + 0.7 * fullness(units[index]));
    context.beginPath();
    context.moveTo(from[0], from[1]);
    context.lineTo(to[0], to[1]);
    context.stroke();
  }
}

function drawLinks() {
  const context = freshContext(byId("graph").querySelector("canvas"));
  const units = flowsIn(cursor.period);
  const chosen = ({ source, target }) => source === cursor.agent || target === cursor.agent;
  const faded = (channel) => cursor.agent !== null && !chosen(channel);
  const dense = supplyLinks.length > MOST_CURVES;
  if (dense) drawWeb(context, units, cursor.agent === null ? 1 : 0.25);
  for (const channel of channels) {
    if (dense && channel.via === "link" && !chosen(channel)) continue;
    context.globalAlpha = faded(channel) ? 0.15 : 0.88;
    drawChannel(context, channel, units[channel.index]);
  }
  for (const [source, target] of path.contests) {
    context.globalAlpha = faded({ source, target }) ? 0.15 : 0.88;
    drawArrow(context, { source, target, via: "contest" }, CONTEST, 1.5);
  }
}
