// Start: the ways in which a line gets onto the page.
import { call, Failure } from "../api.js";
import { byId, element } from "../dom.js";
import { show } from "../view.js";
import { work } from "../work.js";
import { onChosen, showTrouble } from "./files.js";
import { openLog } from "./log.js";
import "./origin.js";
import { openFile } from "./reading.js";

const cells = byId("start-cells", HTMLTextAreaElement);
const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/**
 * Show Start, and open the scenario that the command was given if asked to.
 * @param {{opensGiven: boolean}} options
 */
export function start({ opensGiven }) {
  showStart();
  if (opensGiven) void read(undefined);
}

function showStart() {
  byId("start-trouble").hidden = true;
  show("start");
  void listLastLines();
}

async function listLastLines() {
  /** @type {{lines: {id: string, saved: number, work: import("../work.js").Work}[]}} */
  const { lines } = await call("lines").catch(() => ({ lines: [] })); // the banner says what is down
  const items = lines.filter((line) => line.work?.scenario).map((line) => {
    const count = line.work.scenario.line?.stations?.length ?? 0;
    const about = `${count} ${count === 1 ? "station" : "stations"} · ${WHEN.format(line.saved * 1000)}`;
    const name = element("b", {}, line.work.name || "Unnamed line");
    const button = element("button", { type: "button" }, name, " ", element("span", {}, about));
    // This tab's line may be newer than its saved copy, and has its steps to undo.
    button.addEventListener("click", () => (line.id === work.id ? show("work") : work.open(line.work, line.id)));
    return element("li", {}, button);
  });
  byId("start-lines").replaceChildren(...items);
  byId("start-recent").hidden = items.length === 0;
}

/** Read a file, or else the one that the command was given. @param {File | undefined} file */
async function read(file) {
  const name = file?.name ?? "the line";
  byId("start-trouble").hidden = true;
  byId("start-busy").textContent = `Reading ${name}…`;
  try {
    await openFile(file);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    showStart();
    showTrouble("start-trouble", error, `No line could be read.${work.id ? " Your present line is as it was." : ""}`);
  } finally {
    byId("start-busy").textContent = "";
  }
}

function readCells() {
  if (cells.value.trim()) void read(new File([cells.value], "Pasted cells"));
  else cells.focus();
}

onChosen("start-choose", "start-file", read);
byId("start-read-cells").addEventListener("click", readCells);
byId("reading-back").addEventListener("click", showStart);

// Cells that are pasted anywhere on Start are read at once, unless they add to some that are there.
document.addEventListener("paste", (event) => {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  const addsToCells = event.target === cells && cells.selectionEnd - cells.selectionStart < cells.value.length;
  if (byId("start").hidden || addsToCells || !text.trim().includes("\n")) return;
  event.preventDefault();
  cells.value = text;
  readCells();
});

for (const button of byId("start-examples").querySelectorAll("button")) {
  button.addEventListener("click", () => work.open(JSON.parse(button.dataset.work ?? "")));
}

byId("start-blank").addEventListener("click", () => {
  const stations = [1, 2, 3].map((number) => ({ name: `Station ${number}`, cycle_time: "30 s" }));
  const scenario = { line: { layout: "open", stations }, design: { buffers: ["0", "2", "2"] } };
  work.open({ name: "New line", scenario });
});

// A file may be dropped anywhere, or the browser would leave the page for it.
addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("intake-dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("intake-dragging"));
addEventListener("drop", (event) => {
  document.body.classList.remove("intake-dragging");
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  if (event.target instanceof Element && event.target.closest("#demand")) openLog(file);
  else void read(file);
});
