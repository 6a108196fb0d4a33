// The row of agents or sites above the graph, worst hit first, and the search through all of them.

const MOST_CHIPS = 30;

function harmText(members) {
  const texts = stateNames
    .map((state) => [state, countsOf(members, state).filter(Boolean).length])
    .filter(([, count]) => count)
    .map(([state, count]) => `${stateText([state])} ${whole(count)}`);
  return texts.join(" · ") || "never hit";
}

function chip({ asset, label, members }) {
  const harm = harmText(members);
  const attributes = {
    type: "button",
    class: "chip",
    title: `${assetText(asset)}\n${capitalized(path.period_name)}s on this path: ${harm}`,
    onclick: () => choose(asset),
  };
  const button = html("button", attributes, html("b", {}, label), html("small", {}, harm));
  return Object.assign(button, { asset });
}

/** What the graph shows; or, once something is typed, every site and agent of such a name. */
function matchingAssets() {
  const wanted = byId("search").value.trim().toLowerCase();
  if (!wanted) return scene.nodes.toSorted((a, b) => a.members[0] - b.members[0]);
  const sites = path.views.filter(({ site }) => site !== null).map(({ site }) => site);
  const all = [
    ...sites.map((site) => [{ kind: "site", names: [site] }, partsOf.get(site)]),
    ...agents.map((agent) => [agentAsset(agent), [agent]]),
  ].map(([asset, members]) => ({ asset, members, label: assetText(asset) }));
  const named = ({ label }) => label.toLowerCase();
  const matches = all.filter((each) => named(each).includes(wanted));
  return matches.sort((a, b) => (named(b) === wanted) - (named(a) === wanted));
}

function listAssets() {
  const matches = matchingAssets();
  const more = matches.length - MOST_CHIPS;
  const note = more > 0 ? `and ${whole(more)} more` : !matches.length && "Nothing has such a name";
  const focused = byId("agents").contains(document.activeElement) && document.activeElement.asset;
  const chips = matches.slice(0, MOST_CHIPS).map(chip);
  refill(byId("agents"), chips, note && html("span", { class: "note" }, note));
  chips.find(({ asset }) => isSame(asset, focused))?.focus();
  pressChosen();
}

function pressChosen() {
  for (const button of byId("agents").querySelectorAll("button")) {
    button.setAttribute("aria-pressed", isSame(button.asset, cursor.asset));
  }
}

function setUpPicker() {
  byId("search").addEventListener("input", listAssets);
  byId("search").addEventListener("keydown", (event) => {
    const [best] = event.key === "Enter" ? matchingAssets() : [];
    if (best && !isSame(best.asset, cursor.asset)) choose(best.asset);
  });
  watch(["scene"], listAssets);
  watch(["asset"], pressChosen);
}
