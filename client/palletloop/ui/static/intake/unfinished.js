// Carries a file that is still being read, and the answers about it, through a reload of the tab.

/** @typedef {{name: string, bytes: string}} Packed */

const KEY = "reading";
const LARGEST = 2 * 2 ** 20; // bytes; the tab has room for about 5 MB, and the work needs some of that

/** Return a file as text that a tab can keep, or null if it cannot. @param {File} file @returns {Promise<Packed | null>} */
export async function packed(file) {
  if (file.size > LARGEST) return null;
  const content = await file.arrayBuffer().catch(() => null);
  if (!content) return null;
  const characters = Array.from(new Uint8Array(content), (byte) => String.fromCharCode(byte));
  return { name: file.name, bytes: btoa(characters.join("")) };
}

/** @param {Packed} file */
export function unpacked({ name, bytes }) {
  return new File([Uint8Array.from(atob(bytes), (character) => character.charCodeAt(0))], name);
}

/** Keep this for a reload, or null for nothing, and return whether it is kept. @param {object | null} reading */
export function keepUnfinished(reading) {
  try {
    sessionStorage.setItem(KEY, JSON.stringify(reading));
    return reading !== null;
  } catch {
    sessionStorage.removeItem(KEY);
    return false;
  }
}

/** Return what was kept, or null. */
export function unfinished() {
  return JSON.parse(sessionStorage.getItem(KEY) ?? "null");
}
