// Calls to the page's server.
import { pause, saveAs } from "./dom.js";
import { newestSecret } from "./secret.js";

/**
 * @typedef {object} Note
 * @property {string} code
 * @property {"error" | "warning" | "info"} severity
 * @property {string} message The whole text, with its place.
 * @property {string} text The same without its place, to stand at a cell.
 * @property {string | null} key Such as `line.stations[1].mtbf`.
 * @property {Record<string, any> | null} [place]
 * @property {Record<string, any>} [values]
 * @property {string} [setting]
 * @property {boolean} [blocks_advice]
 */

const GONE = "page-gone";
const BETWEEN_TRIES = 1000;
const BETWEEN_GLANCES = 200;

/** A call that gave no answer. If the service or the server `isDown`, the same call may work later. */
export class Failure extends Error {
  /** @param {{notes: Note[], is_down: boolean}} failure */
  constructor({ notes, is_down }) {
    super(notes.map((note) => note.message).join("\n"));
    this.notes = notes;
    this.isDown = is_down;
    this.isGone = notes[0]?.code === GONE;
  }
}

/** Return a failure that the server had no chance to word. @param {string} code @param {string} text */
function failureHere(code, text) {
  return new Failure({ notes: [{ code, severity: "error", message: text, text, key: null }], is_down: code === GONE });
}

function serverGone() {
  return failureHere(GONE, "palletloop cannot be reached. Start it again, and then try once more.");
}

/**
 * Return a form that holds the file. What cannot be sent fails here, where it cannot pass for a lost server.
 * @param {string} body
 * @param {File} file
 */
async function withFile(body, file) {
  const { largestFile, tooLarge = "" } = document.body.dataset;
  if (file.size > Number(largestFile)) throw failureHere("page-upload-too-large", tooLarge);
  const content = await file.arrayBuffer().catch(() => {
    throw failureHere("page-file-unreadable", `${file.name} cannot be opened, or has changed. Choose it again.`);
  });
  const form = new FormData();
  form.set("body", body);
  form.set("file", new Blob([content]), file.name);
  return form;
}

/**
 * @param {string} path
 * @param {object} body
 * @param {{file?: File, signal?: AbortSignal}} options
 * @returns {Promise<any>} The answer's JSON, or a Blob if it is an attachment.
 */
export async function call(path, body = {}, { file, signal } = {}) {
  const text = JSON.stringify(body);
  const sent = file ? await withFile(text, file) : text;
  let response, answer;
  try {
    response = await fetch(`/api/${path}`, { method: "POST", body: sent, headers: { "X-Secret": newestSecret() }, signal });
    if (response.headers.has("Content-Disposition")) return await response.blob();
    answer = await response.json();
  } catch {
    signal?.throwIfAborted();
    throw serverGone();
  }
  if (response.status === 403) throw serverGone();
  if (!response.ok) throw new Failure(answer);
  if (answer.failure) throw new Failure(answer.failure);
  return answer;
}

/**
 * Make a call again and again, for as long as the service or the server is down.
 * @param {string} path
 * @param {object} body
 * @param {{file?: File, signal?: AbortSignal, onDown?: () => void}} options
 */
async function callPatiently(path, body, options) {
  for (;;) {
    try {
      return await call(path, body, options);
    } catch (error) {
      if (!(error instanceof Failure && error.isDown)) throw error;
    }
    options.onDown?.();
    await pause(BETWEEN_TRIES);
  }
}

/** A series of questions of which only the newest matters. Asking cancels the one before, in the service too. */
export class Latest {
  #asking = new AbortController();

  /**
   * Return the answer, or null if the question was superseded. While anything is down, it waits.
   * @param {string} path
   * @param {object} body
   * @param {{file?: File, onDown?: () => void}} options
   * @returns {Promise<any>}
   */
  async ask(path, body, options = {}) {
    this.cancel();
    const { signal } = this.#asking;
    try {
      const answer = await callPatiently(path, body, { ...options, signal });
      return signal.aborted ? null : answer;
    } catch (error) {
      if (signal.aborted) return null;
      throw error;
    }
  }

  cancel() {
    this.#asking.abort();
    this.#asking = new AbortController();
  }
}

/**
 * Return a job's answer once it has ended.
 * @param {string} job
 * @param {(progress: any) => void} onProgress
 */
export async function follow(job, onProgress) {
  for (;;) {
    const { progress, answer } = await call(`jobs/${job}`);
    if (answer) return answer;
    if (progress) onProgress(progress);
    await pause(BETWEEN_GLANCES);
  }
}

/** @param {string} job */
export function stop(job) {
  return call(`jobs/${job}/stop`);
}

/**
 * Have the browser save the attachment that a route answers with.
 * @param {string} path
 * @param {object} body
 * @param {string} name
 */
export async function download(path, body, name) {
  saveAs(await call(path, body), name);
}
