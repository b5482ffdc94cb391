// Starts each part of the page. They meet only through the state.

import { startCards } from "./cards.js";
import { usualLayers } from "./layers.js";
import { startLegend } from "./legend.js";
import { startZoneList } from "./list.js";
import { startMap } from "./map.js";
import { startPrinting } from "./print.js";
import { readAddress, state, update, watch } from "./state.js";
import { drawSummary } from "./summary.js";
import { startWhatIf } from "./whatif.js";
import { startZonePanel } from "./zone.js";

function startTabs() {
  const tabs = document.querySelectorAll("nav [data-tab]");
  for (const tab of tabs) tab.addEventListener("click", () => update({ tab: tab.dataset.tab }));
  watch(["tab"], () => {
    document.body.dataset.view = state.tab;
    for (const tab of tabs)
      tab.setAttribute("aria-current", tab.dataset.tab === state.tab ? "page" : "false");
    window.scrollTo(0, 0);
    if (state.tab === "summary") drawSummary();
  });
}

state.layers = usualLayers();
startTabs();
startLegend();
startZoneList();
startZonePanel();
startWhatIf();
startCards();
startPrinting();
startMap();
window.addEventListener("hashchange", readAddress);
readAddress();
