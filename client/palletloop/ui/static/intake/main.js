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

byId("start-blank").addEventListener("click", () => {
  const stations = [{ name: "Load", cycle_time: "5 s" }, { name: "Press", cycle_time: "6 s" }];
  work.open({ name: "New line", scenario: { line: { stations }, design: { buffers: ["2", "2"], pallets: "3" } } });
});
