import { call } from "../api.js";
import { byId } from "../dom.js";
import { show } from "../view.js";
import { work } from "../work.js";

/**
 * Show Start, or open the scenario that the command was given.
 * @param {{opensGiven: boolean}} _options
 */
export function start(_options) {
  show("start");
}

const chooser = byId("start-file", HTMLInputElement);
byId("start-choose").addEventListener("click", () => chooser.click());
chooser.addEventListener("change", async () => work.open((await call("intake/read", {}, { file: chooser.files?.[0] })).work));

for (const button of byId("start-examples").querySelectorAll("button")) {
  button.addEventListener("click", () => work.open(JSON.parse(button.dataset.work ?? "")));
}

byId("start-blank").addEventListener("click", () => {
  const stations = [{ name: "Load", cycle_time: "5 s" }, { name: "Press", cycle_time: "6 s" }];
  work.open({ name: "New line", scenario: { line: { stations }, design: { buffers: ["2", "2"], pallets: "3" } } });
});
