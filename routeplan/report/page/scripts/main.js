// Starts each part of the page. They meet only through the state.

import { usualLayers } from "./drawing/layers.js";
import { startLegend } from "./map/legend.js";
import { startMap } from "./map/map.js";
import { startSlider } from "./map/slider.js";
import { startZoneList } from "./panel/list.js";
import { startZonePanel } from "./panel/zone.js";
import { startCards } from "./sheets/cards.js";
import { startPrinting } from "./sheets/print.js";
import { drawSummary, startSummary } from "./sheets/summary.js";
import { readAddress, state, update, watch } from "./state.js";
import { startWhatIf } from "./whatif/whatif.js";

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
startSlider();
startSummary();
startMap();
window.addEventListener("hashchange", readAddress);
readAddress();
