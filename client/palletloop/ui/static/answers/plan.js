// An adopted design is a plan: the line remembers the design that is owned, and the one that was measured.
import { byId } from "../dom.js";
import { work } from "../work.js";

work.onChange(() => {
  const [owned, measured] = [work.get("costs.owned"), work.get("design.measured_with")];
  byId("plan").hidden = !owned && !measured;
  byId("plan-owned").hidden = !owned;
  byId("plan-measured").hidden = !measured;
});

byId("plan-built").addEventListener("click", () => {
  work.edit(({ costs, design }) => {
    if (costs?.owned) {
      delete costs.owned;
      costs.existing = true;
    }
    if (!design?.measured_with) return;
    for (const key of ["measured_with", "measured_rate", "measured_tolerance", "calibrate"]) delete design[key];
  }, "answers");
  byId("search-start").focus();
});
