// The list of quadruples. A source line lights those that came from it, and each lights its line.

import { counted, element, hint, reveal } from "../dom";
import type { Program, Quad } from "../protocol";
import { ask } from "../server";

const MOST_SHOWN = 10_000;

/** Each is what follows `lamb emit` to print it. */
const VIEWS = {
  quads: "lamb's own",
  classic: "Classic, with addresses",
  "classic --names": "Classic, with names",
};

interface Run {
  name: string;
  quads: Quad[];
}

export class QuadList {
  private readonly menu = element(
    "select",
    {},
    Object.entries(VIEWS).map(([view, label]) => new Option(label, view)),
  );
  /** It stays in the page when the listing changes, and so keeps the keyboard's focus. */
  readonly bar = element("div", { class: "bar" }, [element("label", {}, ["Listing ", this.menu])]);
  private readonly list = element("div", {
    class: "listing",
    role: "listbox",
    "aria-label": "Quadruples",
    tabindex: 0,
  });
  private rows: [Quad, HTMLElement][] = [];
  private litLine = 0;
  private active = -1;

  constructor(private readonly point: (quad: Quad | null) => void) {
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

  onViewChange(listener: () => void): void {
    this.menu.addEventListener("change", listener);
  }

  async load(program: Program, signal: AbortSignal): Promise<Node[]> {
    const view = this.menu.value;
    if (view === "quads") return this.draw(await ask("quads", program, signal));
    const { refusal, runs } = await ask("classic", program, signal);
    if (refusal) return [hint(`There is no listing, since ${refusal}.`)];
    if (view === "classic") return this.draw(runs);
    return this.draw(
      runs.map(({ name, quads }) => ({
        name,
        quads: quads.map((quad) => ({ ...quad, text: quad.named })),
      })),
    );
  }

  private draw(functions: Run[]): Node[] {
    [this.rows, this.active] = [[], -1];
    this.list.replaceChildren();
    for (const { name, quads } of functions) {
      const rows = quads.slice(0, MOST_SHOWN - this.rows.length).map((quad) => this.addRow(quad));
      if (rows.length === 0) break;
      const title = element("div", { class: "title", "aria-hidden": "true" }, [name]);
      this.list.append(element("div", { role: "group", "aria-label": name }, [title, ...rows]));
    }
    this.light(this.litLine);
    const isWhole =
      this.rows.length === functions.reduce((sum, { quads }) => sum + quads.length, 0);
    const rest = isWhole
      ? ""
      : ` These are the first ${counted(MOST_SHOWN)}; \`lamb emit ${this.menu.value}\` shows all.`;
    return [
      hint(
        `Point at a quadruple to see its source line, or at a line to see its quadruples.${rest}`,
      ),
      this.list,
    ];
  }

  showLine(line: number): void {
    if (line === this.litLine) return;
    this.light(line);
    this.revealRow(this.firstLit());
  }

  private addRow(quad: Quad): HTMLElement {
    const index = this.rows.length;
    const row = element("div", { id: `quad-${index}`, role: "option" }, [
      element("span", {}, [quad.text]),
      element("small", {}, [`line ${quad.line}`]),
    ]);
    row.addEventListener("mousemove", () => this.activate(index));
    this.rows.push([quad, row]);
    return row;
  }

  private activate(index: number): void {
    if (index === this.active) return;
    this.rows[this.active]?.[1].removeAttribute("aria-selected");
    this.active = index;
    const [quad, row] = this.rows[index] ?? [];
    row?.setAttribute("aria-selected", "true");
    this.list.setAttribute("aria-activedescendant", row?.id ?? "");
    this.light(quad?.line ?? 0);
    this.point(quad ?? null);
  }

  private light(line: number): void {
    this.litLine = line;
    for (const [quad, row] of this.rows) row.classList.toggle("lit", quad.line === line);
  }

  private firstLit(): number {
    return this.rows.findIndex(([quad]) => quad.line === this.litLine);
  }

  private revealRow(index: number): void {
    const row = this.rows[index]?.[1];
    if (row) reveal(this.list, row);
  }
}
