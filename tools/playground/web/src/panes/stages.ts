// Fills the visible pane with its stage of the compiler. Hidden panes are not computed.

import { ask, Latest, Rejection } from "../compiler";
import { byId, element, hint } from "../dom";
import { messageOf } from "../notices";
import type { Catalog, Program } from "../protocol";
import { Outage } from "../transports/transport";
import { FlowGraph } from "./graph";
import { Listing, type ListingEvents } from "./listing";

const MAX_CHARACTERS = 1_000_000;
const OPTIMISED_AWAY = "has no code left: it made none, or the optimiser removed or merged it";
const NEEDS_SERVER =
  "This stage is made by the JIT, and the JIT needs `lamb serve`. In a browser alone, lamb goes as far as SSA.";

/** Each key is the argument of `lamb emit` that prints that view. */
const QUAD_VIEWS = {
  quads: "lamb's own",
  classic: "Classic, with addresses",
  "classic --names": "Classic, with names",
};

type Draw = (program: Program, signal: AbortSignal) => Promise<Node[]>;

/** What a step of the tour speaks of. */
export interface Subject {
  /** The pass, or an empty name for all of them. */
  pass: string;
  /** The manual's own listing, for a stage that only `lamb serve` can make. */
  excerpt: string;
}

export interface StageEvents extends ListingEvents {
  unreachable(outage: Outage): void;
}

export class Stages {
  private readonly latest = new Latest();
  private readonly shown = new Map<string, Program>();
  private readonly panes: Record<string, Draw>;
  private readonly graph = new FlowGraph();
  private readonly listings: Record<string, Listing | FlowGraph>;
  /**
   * The menu bars. They stay in the page when a pane is refilled, so they keep the keyboard's
   * focus.
   */
  private readonly bars = new Set<Element>();
  private readonly view: HTMLSelectElement;
  private readonly pass: HTMLSelectElement;
  /** During the tour, its step's excerpt and what the user had chosen in the two menus. */
  private tour?: { excerpt: string; view: string; pass: string };
  private program: Program | null = null;
  private pane = "";
  private pinnedLine = 0;
  private pointedLine = 0;

  constructor(
    { passes, hasJit }: Catalog,
    private readonly events: StageEvents,
  ) {
    const { graph } = this;
    const quads = new Listing("quad", "Quadruples", "makes no quadruples", events);
    const ssa = new Listing("ssa", "SSA", OPTIMISED_AWAY, events);
    const assembly = new Listing("instruction", "Assembly", OPTIMISED_AWAY, events);
    this.listings = { quads, graph, opt: ssa, asm: assembly };
    this.view = this.addMenu("quads", "Listing", Object.entries(QUAD_VIEWS));
    this.pass = this.addMenu("opt", "After", [
      ["", "all passes"],
      ...passes.map((name) => [name, name]),
    ]);
    const native = (draw: Draw): Draw => (hasJit ? draw : () => Promise.resolve(this.withoutJit()));
    this.panes = {
      tokens: text("tokens"),
      ast: text("ast"),
      symbols: text("symbols"),
      quads: (program, signal) => quadruples(quads, this.view.value, program, signal),
      directory: text("directory"),
      graph: async (program, signal) => graph.draw(await ask("quads", program, signal)),
      opt: async (program, signal) => {
        const rows = await ask("opt", { ...program, after: this.pass.value || null }, signal);
        return ssa.draw([{ name: "", quads: rows }], "opt");
      },
      clif: native(text("clif")),
      asm: native(async (program, signal) =>
        assembly.draw([{ name: "", quads: await ask("asm", program, signal) }], "asm"),
      ),
    };
  }

  /** A line is shown for as long as it is pointed at. Then the pinned one is shown again. */
  point(line: number): void {
    if (line === this.pointedLine) return;
    this.pointedLine = line;
    this.showLine();
  }

  pin(line: number): void {
    this.pinnedLine = line;
    this.pointedLine = 0;
    this.showLine();
  }

  /** Sets the menus for a step of the tour. With no subject, it gives them back to the user. */
  guide(pane: string, subject: Subject | null): void {
    const own = this.tour ?? { view: this.view.value, pass: this.pass.value };
    this.tour = subject ? { ...own, excerpt: subject.excerpt } : undefined;
    this.view.value = subject ? "quads" : own.view;
    this.pass.value = (subject ?? own).pass;
    this.graph.chosenName = "";
    this.shown.clear();
    if (this.program) this.refresh(pane, this.program, 0);
  }

  refresh(pane: string, program: Program, pauseMs: number): void {
    const draw = this.panes[pane];
    this.program = program;
    this.pane = pane;
    if (!draw || this.shown.get(pane) === program) return this.showLine();
    this.shown.delete(pane);
    byId(pane).ariaBusy = "true";
    this.latest.schedule(pauseMs, async (signal) => {
      // Only the compiler's answers are cached. Any other failure may be temporary.
      let isAnswered = true;
      const content = await draw(program, signal).catch((error: unknown) => {
        isAnswered = error instanceof Rejection;
        if (error instanceof Outage && !signal.aborted) this.events.unreachable(error);
        const hasMistake = error instanceof Rejection && error.failure.problems.length > 0;
        return [
          hint(hasMistake ? "This appears once the program has no errors." : messageOf(error)),
        ];
      });
      if (signal.aborted) return;
      if (isAnswered) this.shown.set(pane, program);
      for (const child of [...byId(pane).children]) if (!this.bars.has(child)) child.remove();
      byId(pane).prepend(...content);
      byId(pane).ariaBusy = "false";
      this.showLine();
    });
  }

  private showLine(): void {
    this.listings[this.pane]?.showLine(this.pointedLine || this.pinnedLine);
  }

  private withoutJit(): Node[] {
    if (!this.tour || this.pane !== "asm") return [hint(NEEDS_SERVER)];
    const caption = "This is the loop of the tour's own program, as the JIT compiles it on x86-64.";
    return [hint(caption), element("pre", {}, [this.tour.excerpt]), hint(NEEDS_SERVER)];
  }

  private addMenu(pane: string, label: string, choices: string[][]): HTMLSelectElement {
    const menu = element(
      "select",
      {},
      choices.map(([value, text]) => new Option(text, value)),
    );
    const bar = element("div", { class: "bar below" }, [element("label", {}, [`${label} `, menu])]);
    this.bars.add(bar);
    byId(pane).append(bar);
    menu.addEventListener("change", () => {
      this.shown.delete(pane);
      if (this.program) this.refresh(pane, this.program, 0);
    });
    return menu;
  }
}

async function quadruples(
  listing: Listing,
  view: string,
  program: Program,
  signal: AbortSignal,
): Promise<Node[]> {
  if (view === "quads") return listing.draw(await ask("quads", program, signal), view);
  const { refusal, runs } = await ask("classic", program, signal);
  if (refusal) return [hint(`There is no listing, since ${refusal}.`)];
  const named = runs.map(({ name, quads }) => ({
    name,
    quads: quads.map((quad) => ({ ...quad, text: quad.named })),
  }));
  return listing.draw(view === "classic" ? runs : named, view);
}

function text(stage: "tokens" | "ast" | "symbols" | "directory" | "clif"): Draw {
  return async (program, signal) => {
    const answer = await ask(stage, program, signal);
    const whole = typeof answer === "string" ? answer : answer.map((row) => row.text).join("\n");
    const rest =
      whole.length > MAX_CHARACTERS ? [hint(`\`lamb emit ${stage}\` shows the rest.`)] : [];
    return [element("pre", {}, [whole.slice(0, MAX_CHARACTERS)]), ...rest];
  };
}
