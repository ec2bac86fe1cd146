// Keeps the work: in the tab, for a reload, and with the server, for the next start.
import { Failure, Latest } from "./api.js";
import { pause } from "./dom.js";
import { showStatus } from "./status.js";
import { work } from "./work.js";

const WAIT_FOR_RELOADED = 500; // milliseconds for this tab's last page to let go of its line

/** @type {Map<string, import("./work.js").Work>} */
const unsaved = new Map();
const saving = new Latest();
let isSending = false;
let isDown = false;
/** The line that this tab alone may save. */
let claim = { id: "", isHeld: false, release() {} };

/** Send one at a time, so that an older save cannot overtake a newer. */
async function send() {
  if (isSending) return;
  isSending = true;
  for (const [id, whole] of unsaved) {
    unsaved.delete(id);
    try {
      await saving.ask(`lines/${id}`, whole, { onDown: () => (isDown = true) });
      showStatus("status-unsaved", false);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      showStatus("status-unsaved", true, error.message);
    }
  }
  isSending = isDown = false;
}

/** Take the open line for this tab. If another tab has it, go on with a copy. */
async function claimLine() {
  claim.release();
  const wanted = { id: work.id, isHeld: false, release() {} };
  const released = new Promise((resolve) => (wanted.release = () => resolve(null)));
  claim = wanted;
  for (let tries = 0; tries < 2 && claim === wanted; tries++) {
    if (tries) await pause(WAIT_FOR_RELOADED);
    await navigator.locks.request(wanted.id, { ifAvailable: true }, (lock) => {
      if (!lock || claim !== wanted) return null;
      wanted.isHeld = true;
      save();
      return released;
    });
  }
  if (claim === wanted) work.fork();
}

function save() {
  if (claim.id !== work.id) claimLine();
  if (claim.isHeld) {
    unsaved.set(work.id, work.whole);
    send();
  }
  try {
    sessionStorage.setItem("work", JSON.stringify({ id: work.id, work: work.whole }));
  } catch {
    sessionStorage.removeItem("work"); // it is too large for the tab, so a reload offers the server's copy
  }
}

/** Open the work that this tab had before it was reloaded, and return whether there was any. */
export function restore() {
  const stored = JSON.parse(sessionStorage.getItem("work") ?? "null");
  if (stored) work.open(stored.work, stored.id);
  return Boolean(stored);
}

work.onUnsaved(save);
addEventListener("beforeunload", (event) => {
  if (isDown) event.preventDefault();
});
