// Keep it: downloads of the scenario and of its report.

function keptWhatIf() {
  const withOutage = byId("keep-outage").querySelector("input").checked;
  return { ...wanted, outage: withOutage ? wanted.outage : null };
}

async function download(pressed, what, name, more) {
  pressed.setAttribute("aria-busy", true);
  try {
    const asking = request(what, question(keptWhatIf(), more), { slot: name });
    const answer = await waiting(`Writing ${name}`, asking);
    if (!answer) return;
    const href = URL.createObjectURL(new Blob([answer.text]));
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (refusal) {
    showProblems(refusal);
  } finally {
    pressed.removeAttribute("aria-busy");
  }
}

function drawKeep() {
  const { outage, changes } = keptWhatIf();
  const differs = outage || changes.length > 0;
  byId("keep-outage").hidden = !wanted.outage;
  byId("keep-before").hidden = !differs;
  const comparing = differs ? "\nsupplyshock compare before.toml after.toml" : "";
  byId("commands").textContent = `supplyshock run after.toml${comparing}`;
}

function setUpKeeping() {
  for (const [id, ...what] of [
    ["keep-scenario", "scenario", "after.toml"],
    ["keep-before", "scenario", "before.toml", { earlier: true }],
    ["keep-report", "report", "report.html"],
  ]) {
    byId(id).addEventListener("click", () => download(byId(id), ...what));
  }
  byId("keep-outage").addEventListener("change", drawKeep);
  watch(["step", "path"], drawKeep);
}
