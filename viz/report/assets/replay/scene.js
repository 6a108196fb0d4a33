// What the graph shows of the path: its sites, one site's parts, or all agents (`page/views.py`).

let scene = null; // a view, with its `nodes`, its `links` and each agent's node

function makeScene(shown) {
  const suffix = ` @ ${shown.site}`;
  const nodes = shown.nodes.map(([name, isSite, ...place], index) => ({
    index,
    name,
    place,
    asset: { kind: isSite ? "site" : "agent", names: [name] },
    label: shown.site && !isSite && name.endsWith(suffix) ? name.slice(0, -suffix.length) : name,
    members: isSite ? partsOf.get(name) : [agentNamed.get(name)],
    kind: isSite ? "sites" : path.groups[agentNamed.get(name)],
  }));
  const nodeOf = new Map(nodes.flatMap((node) => node.members.map((agent) => [agent, node])));
  const isOpen = (agent) => shown.site === null || path.sites[agent] === shown.site;
  const contests = path.contests.map(([source, target]) => ({ source, target, via: "contest" }));
  const crossing = [...channels, ...contests].filter(
    ({ source, target }) =>
      (isOpen(source) || isOpen(target)) && nodeOf.get(source) !== nodeOf.get(target),
  );
  const ends = ({ source, target }) => [nodeOf.get(source), nodeOf.get(target)];
  const bundles = grouped(crossing, (each) => `${ends(each).map((n) => n?.index)},${each.via}`);
  const links = [...bundles.values()].map((bundle) => {
    const [source, target] = ends(bundle[0]);
    const asset = source && { kind: "lane", names: [source.name, target.name] };
    return { source, target, via: bundle[0].via, channels: bundle, asset };
  });
  return { ...shown, nodes, nodeOf, links };
}

function buildScene(kind = scene?.kind, site = scene?.site) {
  const wanted = path.views.find((each) => each.kind === kind && each.site === site);
  // A path whose sites are new to it opens with them.
  const shown = scene?.among === 1 && path.views.length > 1 ? null : wanted;
  scene = { ...makeScene(shown ?? path.views[0]), among: path.views.length };
}

function showScene(kind, site = null) {
  buildScene(kind, site);
  view.zoom = 1;
  announce("scene", "size");
}

/** Opens the site of an asset that is folded away, or goes back to all the sites. */
function bringIntoScene(asset) {
  if ([...scene.nodes, ...scene.links].some((each) => isSame(each.asset, asset))) return;
  const site = asset.names.map((name) => path.sites[agentNamed.get(name)]).findLast(Boolean);
  if (asset.kind !== "site" && site) showScene("site", site);
  else showScene(path.views[0].kind);
}

function offerScenes() {
  const titles = { sites: "All sites", agents: "All stages" };
  const options = path.views.map(({ kind, site }, at) =>
    html("option", { value: at }, titles[kind] ?? `Inside ${site}`),
  );
  refill(byId("scenes"), options).hidden = path.views.length === 1;
}

function setUpScenes() {
  byId("scenes").addEventListener("change", ({ target }) => {
    const { kind, site } = path.views[target.value];
    showScene(kind, site);
  });
  byId("open-site").addEventListener("click", () => {
    if (scene.kind === "site") showScene("sites");
    else showScene("site", cursor.asset.names[0]);
  });
  watch(["path"], offerScenes);
  watch(["scene", "asset"], () => {
    const { kind, site } = scene;
    const canOpen = cursor.asset?.kind === "site" && path.views.length > 1;
    byId("scenes").value = path.views.findIndex((each) => each.kind === kind && each.site === site);
    byId("open-site").hidden = kind !== "site" && !canOpen;
    byId("open-site").textContent = kind === "site" ? "Back to all sites" : "Open this site";
  });
}
