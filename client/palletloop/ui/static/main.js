// Puts the parts together, and works the bar at the top.
import { start } from "./intake/main.js";
import "./grid/main.js";
import "./answers/main.js";
import { announce, byId } from "./dom.js";
import { resumeReading } from "./intake/reading.js";
import { restore } from "./saving.js";
import { shareSecret } from "./secret.js";
import { watchStatus } from "./status.js";
import { show } from "./view.js";
import { work } from "./work.js";

const name = byId("line-name", HTMLInputElement);

name.addEventListener("input", () => work.rename(name.value));
byId("undo").addEventListener("click", work.undo);
byId("redo").addEventListener("click", work.redo);
byId("to-start").addEventListener("click", () => start({ opensGiven: false }));
byId("to-work").addEventListener("click", () => show("work"));

work.onChange(({ by }) => {
  byId("undo").ariaDisabled = String(!work.canUndo);
  byId("redo").ariaDisabled = String(!work.canRedo);
  if (by === "undo" || by === "redo") announce(by === "undo" ? "Undone." : "Redone.");
  if (by !== "open") return;
  name.value = work.name;
  byId("to-work").hidden = false;
  show("work");
});

addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  const isUndoKey = (event.ctrlKey || event.metaKey) && !event.altKey && (key === "z" || key === "y");
  const isBesideWork = event.target instanceof Element && event.target.closest("#line-name, dialog");
  if (!isUndoKey || isBesideWork || event.defaultPrevented || byId("work").hidden) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) work.redo();
  else work.undo();
});

// What is scrolled to, or takes the focus, must not end up under the headline.
new ResizeObserver(([{ contentRect }]) => {
  document.documentElement.style.setProperty("--pinned-height", `${contentRect.height}px`);
}).observe(byId("pinned"));

shareSecret();
watchStatus();
const hasWork = restore();
const isReading = resumeReading();
if (!hasWork && !isReading) start({ opensGiven: "given" in document.body.dataset });
