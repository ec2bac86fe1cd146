// Says when the service is compiling or down, or palletloop itself has gone, and when work cannot be saved.
import { readingNotes } from "./answers/fill.js";
import { Failure, call } from "./api.js";
import { byId, pause, saveAs } from "./dom.js";
import { work } from "./work.js";

const BETWEEN_GLANCES = 1500;

/** Show a message, or take it away. @param {string} id @param {boolean} isShown @param {string} cause */
export function showStatus(id, isShown, cause = "") {
  const message = byId(id);
  const detail = message.querySelector("small");
  if (detail && detail.textContent !== cause) detail.textContent = cause;
  message.hidden = !isShown;
}

/** @returns {Promise<{state: string, cause?: string}>} */
async function present() {
  try {
    return await call("status");
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { state: error.isGone ? "gone" : "down", cause: error.message };
  }
}

export async function watchStatus() {
  for (;;) {
    const { state, cause } = await present();
    for (const known of ["compiling", "down", "gone"]) showStatus(`status-${known}`, state === known, cause);
    byId("status-rescue").hidden = !work.id;
    await pause(BETWEEN_GLANCES);
  }
}

// JSON is YAML too, so this needs no server. What Reading assumed or left out stands above it, as comments.
byId("status-rescue").addEventListener("click", () => {
  const comments = readingNotes().map(({ message }) => `# ${message.replace(/[\p{C}\p{Z}]+/gu, " ")}\n`);
  saveAs(new Blob([...comments, JSON.stringify(work.scenario, null, 2)]), `${work.name.trim() || "line"}.yaml`);
});
