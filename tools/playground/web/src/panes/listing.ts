// A listing whose rows are linked to the source. Pointing at a source line highlights the rows that
// came from it, and pointing at a row highlights its source line. A click pins the line.

import { counted, element, hint, reveal } from "../dom";
import type { Row } from "../protocol";

const MAX_SHOWN = 10_000;
const HOW_TO = "Point at a line, here or in the source, to see its match. Click to pin it.";

/** Rows under a title, which may be empty. */
export interface Section {
  name: string;
  quads: Row[];
}

export interface ListingEvents {
  point(row: Row | null): void;
  pin(row: Row): void;
}

/** Splits a quadruple's line into its number, its operator, its operands and its result. */
export function fieldsOf(quad: string): string[] {
  return quad.match(/(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\[.*?\]|\S)+/g) ?? [];
}

export class Listing {
  private readonly note = element("p", { class: "hint note", "aria-live": "polite" });
  private readonly list: HTMLElement;
  private rows: [Row, HTMLElement][] = [];
  private isWhole = true;
  /** The line that the source asks for, which is lit whenever no row is pointed at. */
  private sourceLine = 0;
  private litLine = 0;
  private active = -1;

  /** `name` labels the listing for screen readers. `noCode` is said of a line that has no row. */
  constructor(
    private readonly id: string,
    private readonly name: string,
    private readonly noCode: string,
    private readonly events: ListingEvents,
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
      if (event.key === "Enter") this.pin(this.active);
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
    this.isWhole = this.rows.length === sections.reduce((sum, { quads }) => sum + quads.length, 0);
    this.light(this.sourceLine);
    const rest = `These are the first ${counted(MAX_SHOWN)} lines; \`lamb emit ${stage}\` shows all.`;
    return [this.note, ...(this.isWhole ? [] : [hint(rest)]), this.list];
  }

  /** Lights the rows of a source line, and scrolls to them unless a row is being pointed at. */
  showLine(line: number): void {
    this.sourceLine = line;
    if (this.active >= 0) return;
    this.light(line);
    this.revealRow(this.firstLit());
  }

  private pin(index: number): void {
    const row = this.rows[index]?.[0];
    if (row?.line) this.events.pin(row);
  }

  private addRow(row: Row): HTMLElement {
    const index = this.rows.length;
    const made = element("div", { id: `${this.id}-${index}`, role: "option" }, [
      element("span", {}, [row.text || " "]),
      element("small", {}, [row.line ? `line ${row.line}` : ""]),
    ]);
    made.addEventListener("mousemove", () => this.activate(index));
    made.addEventListener("click", () => this.pin(index));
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
    this.light(row?.line ?? this.sourceLine);
    this.events.point(row?.line ? row : null);
  }

  private light(line: number): void {
    this.litLine = line;
    for (const [row, made] of this.rows)
      made.classList.toggle("lit", line > 0 && row.line === line);
    this.note.textContent =
      line > 0 && this.isWhole && this.firstLit() < 0 ? `Line ${line} ${this.noCode}.` : HOW_TO;
  }

  private firstLit(): number {
    return this.rows.findIndex(([row]) => row.line > 0 && row.line === this.litLine);
  }

  private revealRow(index: number): void {
    const made = this.rows[index]?.[1];
    if (made) reveal(this.list, made);
  }
}
