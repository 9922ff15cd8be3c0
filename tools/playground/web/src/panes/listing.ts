// A listing whose rows are linked to the source. Pointing at a source line highlights the rows that
// came from it, and pointing at a row highlights its source line.

import { counted, element, hint, reveal } from "../dom";
import type { Row } from "../protocol";

const MAX_SHOWN = 10_000;

/** Rows under a title, which may be empty. */
export interface Section {
  name: string;
  quads: Row[];
}

export class Listing {
  private readonly list: HTMLElement;
  private rows: [Row, HTMLElement][] = [];
  private litLine = 0;
  private active = -1;

  /** `name` labels the listing for screen readers. */
  constructor(
    private readonly id: string,
    private readonly name: string,
    private readonly point: (row: Row | null) => void,
  ) {
    this.list = element("div", {
      class: "listing",
      role: "listbox",
      "aria-label": name,
      tabindex: 0,
    });
    this.list.addEventListener("mouseleave", () => this.activate(-1));
    this.list.addEventListener("blur", () => this.activate(-1));
    this.list.addEventListener("keydown", (event) => {
      const from = this.active >= 0 ? this.active : this.firstLit() - 1;
      const targets: Record<string, number> = {
        ArrowUp: from - 1,
        ArrowDown: from + 1,
        Home: 0,
        End: Infinity,
      };
      const target = targets[event.key];
      if (target === undefined) return;
      event.preventDefault();
      this.activate(Math.max(0, Math.min(target, this.rows.length - 1)));
      this.revealRow(this.active);
    });
  }

  /** `stage` is the argument of `lamb emit` that prints the same listing. */
  draw(sections: Section[], stage: string): Node[] {
    this.rows = [];
    this.active = -1;
    this.list.replaceChildren();
    for (const { name, quads } of sections) {
      const rows = quads.slice(0, MAX_SHOWN - this.rows.length).map((row) => this.addRow(row));
      if (rows.length === 0) break;
      const title = element("div", { class: "title", "aria-hidden": "true" }, [name]);
      const group = { role: "group", "aria-label": name || this.name };
      this.list.append(element("div", group, name ? [title, ...rows] : rows));
    }
    this.light(this.litLine);
    const isWhole = this.rows.length === sections.reduce((sum, { quads }) => sum + quads.length, 0);
    const rest = isWhole
      ? ""
      : ` These are the first ${counted(MAX_SHOWN)}; \`lamb emit ${stage}\` shows all.`;
    return [
      hint(
        `Point at a line here to see its source, or at a source line to see what became of it.${rest}`,
      ),
      this.list,
    ];
  }

  showLine(line: number): void {
    if (line === this.litLine) return;
    this.light(line);
    this.revealRow(this.firstLit());
  }

  private addRow(row: Row): HTMLElement {
    const index = this.rows.length;
    const made = element("div", { id: `${this.id}-${index}`, role: "option" }, [
      element("span", {}, [row.text || " "]),
      element("small", {}, [row.line ? `line ${row.line}` : ""]),
    ]);
    made.addEventListener("mousemove", () => this.activate(index));
    this.rows.push([row, made]);
    return made;
  }

  private activate(index: number): void {
    if (index === this.active) return;
    this.rows[this.active]?.[1].removeAttribute("aria-selected");
    this.active = index;
    const [row, made] = this.rows[index] ?? [];
    made?.setAttribute("aria-selected", "true");
    this.list.setAttribute("aria-activedescendant", made?.id ?? "");
    this.light(row?.line ?? 0);
    this.point(row?.line ? row : null);
  }

  private light(line: number): void {
    this.litLine = line;
    for (const [row, made] of this.rows)
      made.classList.toggle("lit", line > 0 && row.line === line);
  }

  private firstLit(): number {
    return this.rows.findIndex(([row]) => row.line === this.litLine);
  }

  private revealRow(index: number): void {
    const made = this.rows[index]?.[1];
    if (made) reveal(this.list, made);
  }
}
