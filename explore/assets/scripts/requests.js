// Asks the server (`jobs.py`). A slot holds one request, and a newer one cancels it.

const TAB = crypto.randomUUID();
const SLOW_MILLISECONDS = 1500;
const slots = new Map();

class Refusal extends Error {
  constructor(problems, more = 0) {
    super("refused");
    Object.assign(this, { problems, more });
  }
}

/** Gives each frame of a response, with its arrays in their places. */
async function* framesOf(response) {
  const reader = response.body.getReader();
  let rest = new Uint8Array();
  const take = async (length) => {
    const bytes = new Uint8Array(length);
    for (let at = 0; at < length;) {
      if (!rest.length && !(rest = (await reader.read()).value)) return null;
      const piece = rest.subarray(0, length - at);
      bytes.set(piece, at);
      [at, rest] = [at + piece.length, rest.subarray(piece.length)];
    }
    return bytes.buffer;
  };
  for (let head; (head = await take(8));) {
    const [textLength, arraysLength] = new Uint32Array(head);
    const frame = JSON.parse(new TextDecoder().decode(await take(textLength)));
    yield arraysLength ? restored(frame, new Float32Array(await take(arraysLength))) : frame;
  }
}

function cancel(...names) {
  for (const slot of names) slots.get(slot)?.abort();
}

/** Gives the last answer, or `null` if it was cancelled. Throws a `Refusal` for bad input. */
async function request(what, body, { slot = what, onAnswer, onProgress } = {}) {
  cancel(slot);
  const asking = new AbortController();
  slots.set(slot, asking);
  let last = null;
  try {
    const options = { method: "POST", body: JSON.stringify(body), signal: asking.signal };
    const response = await fetch(`${what}?slot=${TAB}-${slot}`, options);
    if (response.status === 403) throw new TypeError("Another app has this port now.");
    for await (const frame of framesOf(response)) {
      if (asking.signal.aborted) break;
      if (frame.problems) throw new Refusal(frame.problems, frame.more);
      if (frame.progress) onProgress?.(frame.progress);
      else {
        last = frame;
        onAnswer?.(frame);
      }
    }
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const message =
      "The app does not answer. Start supplyshock explore again, and open its address.";
    if (!asking.signal.aborted) throw new Refusal([{ place: "", message }]);
  }
  return asking.signal.aborted ? null : last;
}

/** Waits for some work, and says so in the bar if it takes long. */
async function waiting(words, work) {
  const timer = setTimeout(() => (byId("busy").textContent = words), SLOW_MILLISECONDS);
  try {
    return await work;
  } finally {
    clearTimeout(timer);
    if (byId("busy").textContent === words) byId("busy").textContent = "";
  }
}

/** Shows why something was refused, or with `null` takes that away. */
function showProblems(refusal, box = byId("problems")) {
  if (refusal && !(refusal instanceof Refusal)) throw refusal;
  const item = ({ place, message }) =>
    html("li", {}, place && html("b", {}, `${place.replace(/^scenario: /, "")}: `), message);
  const more = refusal?.more > 0 && html("li", {}, `and ${whole(refusal.more)} more`);
  refill(box, html("ul", {}, refusal?.problems.map(item), more)).hidden = !refusal;
}
