// Keeps the work: in the tab, for a reload, and with the server, for the next start.
import { Latest } from "./api.js";
import { work } from "./work.js";

const saving = new Latest();

work.onUnsaved(() => {
  sessionStorage.setItem("work", JSON.stringify({ id: work.id, work: work.whole }));
  saving.ask(`lines/${work.id}`, work.whole);
});

/** Open the work that this tab had before it was reloaded, and return whether there was any. */
export function restore() {
  const stored = JSON.parse(sessionStorage.getItem("work") ?? "null");
  if (stored) work.open(stored.work, stored.id);
  return Boolean(stored);
}
