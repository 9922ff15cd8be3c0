// Fills the visible pane with its stage of the compiler. Hidden panes are not computed.

import { ask, Latest, Rejection } from "../compiler";
import { byId, element, hint } from "../dom";
import { messageOf } from "../notices";
import type { Catalog, Program, Row } from "../protocol";
import { Outage } from "../transports/transport";
import { FlowGraph } from "./graph";
import { Listing } from "./listing";

const MAX_CHARACTERS = 1_000_000;
const NEEDS_SERVER =
  "This stage is made by the JIT, and the JIT needs `lamb serve`. In a browser alone, lamb goes as far as SSA.";

/** Each key is the argument of `lamb emit` that prints that view. */
const QUAD_VIEWS = {
  quads: "lamb's own",
  classic: "Classic, with addresses",
  "classic --names": "Classic, with names",
};

type Draw = (program: Program, signal: AbortSignal) => Promise<Node[]>;

export interface StageEvents {
  point: (row: Row | null) => void;
  unreachable(outage: Outage): void;
}

export class Stages {
  private readonly latest = new Latest();
  private readonly shown = new Map<string, Program>();
  private readonly panes: Record<string, Draw>;
  private readonly listings: Listing[];
  /**
   * The menu bars. They stay in the page when a pane is refilled, so they keep the keyboard's
   * focus.
   */
  private readonly bars = new Set<Element>();
  private readonly pass: HTMLSelectElement;
  private program: Program | null = null;

  constructor(
    { passes, hasJit }: Catalog,
    private readonly events: StageEvents,
  ) {
    const { point } = events;
    const graph = new FlowGraph();
    const quads = new Listing("quad", "Quadruples", point);
    const ssa = new Listing("ssa", "SSA", point);
    const assembly = new Listing("instruction", "Assembly", point);
    this.listings = [quads, ssa, assembly];
    const view = this.addMenu("quads", "Listing", Object.entries(QUAD_VIEWS));
    this.pass = this.addMenu("opt", "After", [
      ["", "all passes"],
      ...passes.map((name) => [name, name]),
    ]);
    const native = (draw: Draw): Draw =>
      hasJit ? draw : () => Promise.resolve([hint(NEEDS_SERVER)]);
    this.panes = {
      tokens: text("tokens"),
      ast: text("ast"),
      symbols: text("symbols"),
      quads: (program, signal) => quadruples(quads, view.value, program, signal),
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

  showLine(line: number): void {
    for (const listing of this.listings) listing.showLine(line);
  }

  /** An empty name stands for all passes. */
  choosePass(name: string): void {
    this.pass.value = name;
    this.shown.delete("opt");
  }

  refresh(pane: string, program: Program, pauseMs: number): void {
    const draw = this.panes[pane];
    this.program = program;
    if (!draw || this.shown.get(pane) === program) return;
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
    });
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
