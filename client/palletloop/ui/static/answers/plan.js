// An adopted design is a plan: the line remembers the design that is owned, and the one that was measured.
import { byId } from "../dom.js";
import { onReveal } from "../view.js";
import { work } from "../work.js";

const built = byId("plan-built");

work.onChange(() => {
  const [owned, measured] = [work.get("costs.owned"), work.get("design.measured_with")];
  byId("plan").hidden = !owned && !measured;
  byId("plan-owned").hidden = !owned;
  byId("plan-measured").hidden = !measured;
});

built.addEventListener("click", () => {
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

onReveal((key) => {
  if (key.startsWith("costs.owned") || key.startsWith("design.measured_with")) built.focus();
});
