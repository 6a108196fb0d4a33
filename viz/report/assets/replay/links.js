// Draws the flows of a period. They go on a canvas, since there can be tens of thousands.

const IDLE = { colour: "#aab2bd", dashes: [2, 4] };
const CONTEST = { colour: "#1c2430", dashes: [7, 4] };
const MOST_CURVES = 600; // more links than this are drawn straight, thin and without heads
const CLICK_WIDTH = 12; // pixels about a link

/** The bends of a link from its source on. One that leads leftwards shares those of its twin. */
function bendsOf({ source, target }) {
  const back = scene.bends[`${target.index},${source.index}`];
  return scene.bends[`${source.index},${target.index}`] ?? back?.toReversed() ?? [];
}

/** Gives each link its `ports`: how far from the middle it leaves and arrives, from -1 to 1. */
function spreadPorts(links) {
  const ends = links.flatMap((link) => {
    const way = [link.source.place, ...bendsOf(link), link.target.place];
    link.ports = [0, 0];
    return [
      { link, end: 0, at: way[0], next: way[1] },
      { link, end: 1, at: way.at(-1), next: way.at(-2) },
    ];
  });
  for (const side of grouped(ends, ({ at, next }) => `${at},${next[0] > at[0]}`).values()) {
    const middle = (side.length - 1) / 2;
    side.sort((a, b) => a.next[1] - b.next[1]);
    side.forEach(({ link, end }, at) => (link.ports[end] = (at - middle) / Math.max(middle, 1)));
  }
}

/**
 * Each route traces a line that stops `head` short of its end, and gives that end and its angle.
 * That of a link also gives a point half way along.
 */
const ROUTES = {
  link(line, link, head) {
    const [from, to] = [link.source, link.target].map(({ place }) => onScreen(place));
    const [source, target] = link.ports ?? [0, 0];
    const way = Math.sign(to[0] - from[0]);
    const reach = view.radius + 3;
    const points = [
      [from[0] + way * reach, from[1] + 0.6 * view.radius * source],
      ...bendsOf(link).map(onScreen),
      [to[0] - way * (reach + head), to[1] + 0.75 * view.radius * target],
    ];
    line.moveTo(...points[0]);
    points.slice(1).forEach(([nextX, nextY], at) => {
      const [x, y] = points[at];
      line.bezierCurveTo((x + nextX) / 2, y, (x + nextX) / 2, nextY, nextX, nextY);
    });
    const middle = [0, 1].map((axis) => (points[0][axis] + points[1][axis]) / 2);
    return [...points.at(-1), way > 0 ? 0 : Math.PI, middle];
  },
  // From the upper right, which links and names leave free.
  spot(line, { target }, head) {
    const [x, y] = onScreen(target.place);
    const at = (distance) => [x + 0.87 * distance, y - 0.5 * distance];
    line.moveTo(...at(3 * view.radius + head));
    line.lineTo(...at(view.radius + 3 + head));
    return [...at(view.radius + 3 + head), Math.atan2(0.5, -0.87)];
  },
  rival(line, { source, target }, head) {
    const [from, to] = [source, target].map(({ place }) => onScreen(place));
    const reach = view.radius + 3;
    const bulge = Math.min(0.5 * view.tier, 70 + 0.2 * Math.abs(to[1] - from[1]));
    const side = Math.max(from[0], to[0]) + reach + bulge;
    line.moveTo(from[0] + reach, from[1]);
    line.bezierCurveTo(side, from[1], side, to[1], to[0] + reach + head, to[1]);
    return [to[0] + reach + head, to[1], Math.PI];
  },
  contest(line, { source, target }, head) {
    const [from, to] = [source, target].map(({ place }) => onScreen(place));
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
    const along = ([x, y], by) => [x + by * Math.cos(angle), y + by * Math.sin(angle)];
    line.moveTo(...along(from, view.radius + 6));
    line.lineTo(...along(to, -view.radius - 4 - head));
    return [...along(to, -view.radius - 4 - head), angle];
  },
};

/** Draws a link, and keeps its `line` for clicks and its `middle` for a badge. */
function drawArrow(context, link, { colour, dashes = [] }, width) {
  const head = Math.min(5 + 0.6 * width, view.radius);
  context.strokeStyle = context.fillStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dashes);
  link.line = new Path2D();
  const [x, y, angle, middle] = ROUTES[link.via](link.line, link, head);
  link.middle = middle;
  context.stroke(link.line);
  const [cos, sin, half] = [Math.cos(angle), Math.sin(angle), width / 2 + 0.3 * head];
  context.beginPath();
  context.moveTo(x + head * cos, y + head * sin);
  context.lineTo(x - half * sin, y + half * cos);
  context.lineTo(x + half * sin, y - half * cos);
  context.fill();
}

function drawBadges(context, { middle: [x, y] }, states) {
  const radius = clamp(0.55 * view.radius, 5, 8);
  context.font = `700 ${1.5 * radius}px ${fontFamily}`;
  [context.textAlign, context.textBaseline] = ["center", "middle"];
  states.forEach(({ colour, glyph }, at) => {
    const across = x + (2 * at - states.length + 1) * (radius + 1);
    context.fillStyle = colour;
    context.beginPath();
    context.arc(across, y, radius, 0, 2 * Math.PI);
    context.fill();
    context.fillStyle = "#fff";
    context.fillText(glyph, across, y + 1);
  });
}

/**
 * From 0 to 1. The root keeps a trickle visible beside a flood. Units of different parts do not
 * add up, so a link between sites is as wide as the number of parts that move on it.
 */
function fullness(link, units) {
  const moving = link.channels.map(({ index }) => units[index]).filter(Boolean);
  const share =
    scene.kind === "sites"
      ? moving.length / scene.widest
      : moving.reduce((sum, each) => sum + each, 0) / path.flows.wide;
  return Math.sqrt(Math.min(1, share));
}

function drawLink(context, link, full, [state]) {
  const width = Math.max(link.via === "link" ? 1 : 2, clamp(0.55 * view.radius, 2.5, 9) * full);
  if (link.via === "contest") drawArrow(context, link, CONTEST, 1.5);
  else if (state) drawArrow(context, link, { ...state, dashes: [6, 3] }, Math.max(2, width));
  else if (full > 0) drawArrow(context, link, path.channels[link.via], width);
  else if (link.via === "link") drawArrow(context, link, IDLE, 1.2);
}

/** Many links, as hairlines that are darker where more flows, and fainter where they crowd. */
function drawWeb(context, units, opacity) {
  const inSight = ([, y]) => y > 0 && y < view.height;
  context.strokeStyle = path.channels.link.colour;
  context.lineWidth = 1 / window.devicePixelRatio;
  for (const links of grouped(scene.supplies, ({ target }) => target.place[0]).values()) {
    for (const link of links) {
      const [from, to] = [link.source, link.target].map(({ place }) => onScreen(place));
      if (!inSight(from) && !inSight(to)) continue;
      const crowding = clamp(300 / links.length, 0.07, 1);
      context.globalAlpha = opacity * crowding * (0.3 + 0.7 * fullness(link, units));
      context.beginPath();
      context.moveTo(...from);
      context.lineTo(...to);
      context.stroke();
    }
  }
}

function drawLinks() {
  const context = freshContext(byId("graph").querySelector("canvas"));
  const [units, lanes] = [flowsIn(cursor.period), lanesIn(cursor.period)];
  const [members, isLane] = [new Set(cursor.members), cursor.lanes.size > 0];
  const touches = (channel) =>
    isLane ? cursor.lanes.has(channel) : members.has(channel.source) || members.has(channel.target);
  const aside = Number(getComputedStyle(byId("graph")).getPropertyValue("--aside"));
  const dense = scene.supplies.length > MOST_CURVES;
  const usual = clamp(40 / scene.links.length, 0.45, 0.88); // fainter in a crowd
  const badged = [];
  if (dense) drawWeb(context, units, cursor.asset ? Math.max(aside, 0.25) : 1);
  for (const link of scene.links) {
    const raised = link.channels.flatMap(({ index }) => lanes.get(index) ?? []);
    const states = path.lanes.states.filter((state) => raised.includes(state));
    const chosen = link.channels.some(touches);
    link.line = null;
    if (
      dense &&
      link.via === "link" &&
      !states.length &&
      !(chosen && cursor.asset.kind !== "site")
    ) {
      continue;
    }
    if (chosen && isLane) {
      context.globalAlpha = 0.18;
      drawArrow(context, link, { colour: path.palette[0] }, CLICK_WIDTH);
    }
    context.globalAlpha = chosen || states.length ? 0.88 : usual * (cursor.asset ? aside : 1);
    drawLink(context, link, fullness(link, units), states);
    if (states.length) badged.push([link, states]);
  }
  context.globalAlpha = 1;
  for (const [link, states] of badged) drawBadges(context, link, states);
}

/** The supply link under the pointer, unless a node is there. */
function linkAt({ target, clientX, clientY }) {
  const { left, top } = byId("graph").getBoundingClientRect();
  ruler.lineWidth = CLICK_WIDTH;
  const isHit = ({ line }) => line && ruler.isPointInStroke(line, clientX - left, clientY - top);
  return !target.closest(".node") && scene.supplies.findLast(isHit);
}

function setUpLinks() {
  const frame = byId("graph");
  frame.addEventListener("click", (event) => {
    const link = !view.dragged && linkAt(event);
    if (link) choose(link.asset);
  });
  frame.addEventListener("pointermove", (event) => {
    frame.style.cursor = linkAt(event) ? "pointer" : "";
  });
  watch(["scene"], () => {
    scene.supplies = scene.links.filter(({ via }) => via === "link");
    scene.widest = extent([scene.links.map((link) => link.channels.length)])[1];
    if (scene.supplies.length <= MOST_CURVES) spreadPorts(scene.supplies);
  });
  watch(["size", "view", "period", "asset"], drawLinks);
}
