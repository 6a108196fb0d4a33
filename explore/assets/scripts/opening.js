// Opens a chain: the one that the app was started with, an example, or dropped files.

const MOST_BYTES = Number(byId("files").dataset.mostBytes);
const MOST_WARNINGS = 50;

function showScreen(id) {
  for (const each of ["welcome", "desk"]) byId(each).hidden = each !== id;
  byId("another").hidden = !opened;
  byId("another").textContent = id === "desk" ? "Open another chain" : "Back to the chain";
}

function showWarnings({ warnings, notes }) {
  const count = `${whole(warnings.length)} ${warnings.length === 1 ? "warning" : "warnings"}`;
  const said = [...warnings.slice(0, MOST_WARNINGS), ...notes];
  const items = said.map((text) => html("li", {}, text));
  const title = warnings.length ? `${count} about this chain` : "How your headers were read";
  const summary = html("summary", {}, title);
  byId("cautions").classList.toggle("warns", warnings.length > 0);
  refill(byId("cautions"), summary, html("ul", {}, items)).hidden = !said.length;
}

async function openChain(source) {
  try {
    const answer = await waiting("Reading", request("open", await source));
    if (!answer) return;
    cancel("replay", "form");
    forgetAnswers();
    opened = answer;
    drawn = earlier = scene = means = cursor.asset = null;
    terms = {};
    view.zoom = 1;
    setPlaying(false);
    byId("search").value = "";
    byId("title").textContent = opened.title;
    document.title = `${opened.title} · supplyshock explore`;
    delete byId("replay").dataset.ready;
    for (const id of ["cards", "paired", "chosen", "break", "mend", "changes"]) refill(byId(id));
    byId("differences").hidden = true;
    showProblems(null, byId("refused"));
    showWarnings(opened);
    showScreen("desk");
    goTo("break");
    await want({ outage: null, changes: [] });
    byId("to-break").focus();
  } catch (refusal) {
    showScreen("welcome");
    showProblems(refusal, byId("refused"));
  }
}

async function encoded(files) {
  const refuse = (place, message) => new Refusal([{ place, message }]);
  if (files.reduce((sum, { size }) => sum + size, 0) > MOST_BYTES) {
    throw refuse("", `The app takes up to ${MOST_BYTES / 1e6} MB. Give only what is needed.`);
  }
  const read = (file) =>
    new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve([file.name, reader.result.split(",")[1] ?? ""]);
      reader.onerror = () =>
        reject(refuse(file.name, "cannot be read. Of a folder, drop the files."));
      reader.readAsDataURL(file);
    });
  return { files: Object.fromEntries(await Promise.all(files.map(read))) };
}

function setUpOpening() {
  const take = (files) => files.length && openChain(encoded([...files]));
  byId("files").addEventListener("change", ({ target }) => {
    take(target.files);
    target.value = "";
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    window.addEventListener(type, (event) => {
      event.preventDefault();
      byId("drop").classList.toggle("over", type === "dragover");
      if (type === "drop") take(event.dataTransfer.files);
    });
  }
  for (const each of byId("examples").children) {
    each.addEventListener("click", () => openChain({ example: each.dataset.example }));
  }
  byId("another").addEventListener("click", () =>
    showScreen(byId("desk").hidden ? "desk" : "welcome"),
  );
}
