// Makes the grids' and forms' changes to the work.
import { work } from "../work.js";
import { forEachStation, placeWithoutBuffer, read, rowsOf } from "./cells.js";
import { TABLES } from "./described.js";
import { isBlank } from "./paths.js";

/** @typedef {import("./described.js").Scenario} Scenario */

export const BY = "grid";

/**
 * Make a change as one step to undo.
 * @param {(draft: Scenario) => void} change
 * @param {{from?: Scenario, keepsRows?: boolean}} how `from` is the scenario before an edit that this one goes on with.
 */
export function edit(change, { from = work.scenario, keepsRows = true } = {}) {
  work.edit((draft) => {
    for (const section of Object.keys(draft)) delete draft[section];
    Object.assign(draft, structuredClone(from));
    change(draft);
    settleLayout(draft);
    if (keepsRows) keepMeasuredDesign(draft, from);
  }, BY, { continues: from !== work.scenario });
}

/** An open line has no pallets, and no buffer in front of its first station. @param {Scenario} draft */
function settleLayout(draft) {
  const first = placeWithoutBuffer(draft);
  if (first < 0 || !draft.design) return;
  delete draft.design.pallets;
  if (Number(draft.design.buffers?.[first]) !== 0 || isBlank(draft.design.buffers[first])) {
    draft.design.buffers = forEachStation(draft, "design.buffers[#]").with(first, "0");
  }
}

/** Return all that a search could choose, as it stands. @param {Scenario} scenario */
function designOf(scenario) {
  const columnOf = (/** @type {string} */ name) => TABLES[name].columns.filter((column) => column.overruled_by)[0];
  const sizes = (/** @type {string} */ name) =>
    rowsOf(scenario, TABLES[name]).map((row) => [row.name, String(read(scenario, columnOf(name), row) ?? 1)]);
  const { pallets, operators, upgrades } = scenario.design ?? {};
  const teams = sizes("teams").filter(([name]) => name !== "*");
  return {
    buffers: forEachStation(scenario, "design.buffers[#]").map(String),
    pallets,
    machines: sizes("stations").map(([, count]) => count),
    operators: String(operators ?? scenario.line?.operators ?? 1),
    teams: teams.length ? Object.fromEntries(teams) : undefined,
    upgrades,
  };
}

/**
 * Keep a measured throughput with the design that made it. Otherwise trying more buffer would make the model
 * seem to miss the plant, and calibrating would scale the gain away.
 * @param {Scenario} draft
 * @param {Scenario} before
 */
function keepMeasuredDesign(draft, before) {
  if (!draft.design) return;
  if (isBlank(draft.design.measured_rate) && !isBlank(before.design?.measured_rate)) delete draft.design.measured_with;
  if (isBlank(draft.design.measured_rate) || draft.design.measured_with) return;
  const [measured, present] = [designOf(before), designOf(draft)];
  const counts = [...measured.buffers, ...measured.machines, measured.operators];
  if (before.line?.layout !== "open") counts.push(measured.pallets);
  const wasWhole = counts.every((count) => /^\d+$/.test(count));
  const isSameLine = before.line?.layout === draft.line?.layout && measured.buffers.length === present.buffers.length
    && String(Object.keys(measured.teams ?? {})) === String(Object.keys(present.teams ?? {}));
  if (wasWhole && isSameLine && JSON.stringify(measured) !== JSON.stringify(present)) {
    draft.design.measured_with = JSON.parse(JSON.stringify(measured));
  }
}
