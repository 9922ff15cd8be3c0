// The row of tabs over the results. Arrow keys move along it.

import { byId } from "./dom";

export class Tabs {
  private readonly tabs: [panel: string, tab: HTMLElement][];
  selected = "";

  constructor(
    list: HTMLElement,
    private readonly onSelect: () => void,
  ) {
    const all = [...list.querySelectorAll<HTMLElement>("[role=tab]")];
    this.tabs = all.map((tab) => [tab.getAttribute("aria-controls") ?? "", tab]);
    for (const [index, [panel, tab]] of this.tabs.entries()) {
      tab.id = `${panel}-tab`;
      byId(panel).setAttribute("aria-labelledby", tab.id);
      tab.addEventListener("click", () => this.select(panel));
      tab.addEventListener("keydown", (event) => {
        const targets: Record<string, number> = {
          ArrowLeft: index - 1,
          ArrowRight: index + 1,
          Home: 0,
          End: -1,
        };
        const target = targets[event.key];
        if (target === undefined) return;
        event.preventDefault();
        all.at(target % all.length)?.focus();
        all.at(target % all.length)?.click();
      });
    }
  }

  select(wanted: string): void {
    if (wanted === this.selected) return;
    this.selected = wanted;
    for (const [panel, tab] of this.tabs) {
      tab.ariaSelected = String(panel === wanted);
      tab.tabIndex = panel === wanted ? 0 : -1;
      byId(panel).hidden = panel !== wanted;
    }
    this.onSelect();
  }
}
