// Calls to the page's server.
import { element, pause } from "./dom.js";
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

const GONE = "palletloop is not running, or was started again.";
const BETWEEN_TRIES = 1000;
const BETWEEN_GLANCES = 200;

/** A call that gave no answer. If the service or the server `isDown`, the same call may work later. */
export class Failure extends Error {
  /** @param {{notes: Note[], is_down: boolean}} failure */
  constructor({ notes, is_down }) {
    super(notes.map((note) => note.message).join("\n"));
    this.notes = notes;
    this.isDown = is_down;
  }
}

function serverGone() {
  return new Failure({
    notes: [{ code: "page-gone", severity: "error", message: GONE, text: GONE, key: null }],
    is_down: true,
  });
}

/**
 * @param {string} path
 * @param {object} body
 * @param {{file?: File, signal?: AbortSignal}} options
 * @returns {Promise<any>} The answer's JSON, or a Blob if it is an attachment.
 */
export async function call(path, body = {}, { file, signal } = {}) {
  /** @type {string | FormData} */
  let sent = JSON.stringify(body);
  if (file) {
    const form = new FormData();
    form.set("body", sent);
    form.set("file", file);
    sent = form;
  }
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
  const href = URL.createObjectURL(await call(path, body));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
