import { byId } from "../dom.js";
import { onFigures } from "../figures.js";

onFigures(({ shown }) => {
  byId("headline-text").textContent = shown?.headline ?? "";
});
