// Makes the grids' and forms' changes to the work.
import { work } from "../work.js";
import { forEachStation, placeWithoutBuffer, read, rowsOf } from "./cells.js";
import { TABLES } from "./described.js";
import { at, isBlank, put, stepsOf } from "./paths.js";

/** @typedef {import("./described.js").Scenario} Scenario */

export const BY = "grid";
const DESIGNS = ["design", "design.measured_with", "costs.owned"];

/**
 * Make a change as one step to undo.
 * @param {(draft: Scenario) => void} change
 * @param {Scenario} from The scenario before an earlier edit, if this one takes that edit's place.
 */
export function edit(change, from = work.scenario) {
  work.edit((draft) => {
    for (const section of Object.keys(draft)) delete draft[section];
    Object.assign(draft, structuredClone(from));
    change(draft);
    settleLayout(draft);
    keepMeasuredDesign(draft, from);
  }, BY, { continues: from !== work.scenario });
}

/** An open line has no pallets, and no buffer in front of its first station. @param {Scenario} draft */
function settleLayout(draft) {
  const first = placeWithoutBuffer(draft);
  if (first < 0) return;
  for (const key of DESIGNS) {
    const design = at(draft, stepsOf(key));
    if (!design && key !== "design") continue;
    put(draft, stepsOf(`${key}.pallets`), "");
    const buffers = forEachStation(draft, `${key}.buffers[#]`);
    if (String(buffers[first]) !== "0") put(draft, stepsOf(`${key}.buffers`), buffers.with(first, "0"));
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

/** Return what tells one line from another, whatever their designs. @param {Scenario} scenario */
function outlineOf(scenario) {
  const rows = Object.values(TABLES).map((table) => rowsOf(scenario, table));
  return JSON.stringify([scenario.line?.layout ?? "loop", placeWithoutBuffer(scenario), rows]);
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
  const isSameLine = outlineOf(before) === outlineOf(draft);
  if (wasWhole && isSameLine && JSON.stringify(measured) !== JSON.stringify(present)) {
    draft.design.measured_with = JSON.parse(JSON.stringify(measured));
  }
}
