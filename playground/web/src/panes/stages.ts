// Fills the pane that is showing with its stage of the compiler. Hidden panes cost nothing.

import { byId, element, hint } from "../dom";
import { messageOf } from "../notices";
import type { Program } from "../protocol";
import { ask, Latest, Rejection } from "../server";
import { FlowGraph } from "./graph";
import type { QuadList } from "./quads";

const MOST_CHARACTERS = 1_000_000;

type Draw = (program: Program, signal: AbortSignal) => Promise<Node[]>;

export class Stages {
  private readonly latest = new Latest();
  private readonly shown = new Map<string, Program>();
  private readonly panes: Record<string, Draw>;
  /** The controls that stay when a pane is filled again. */
  private readonly bars: Set<Element>;
  private program: Program | null = null;

  constructor(quads: QuadList) {
    const graph = new FlowGraph();
    this.panes = {
      symbols: listing("symbols"),
      quads: (program, signal) => quads.load(program, signal),
      graph: async (program, signal) => graph.draw(await ask("quads", program, signal)),
      clif: listing("clif"),
      asm: listing("asm"),
    };
    byId("quads").append(quads.bar);
    this.bars = new Set([quads.bar]);
    quads.onViewChange(() => {
      this.shown.delete("quads");
      if (this.program) this.refresh("quads", this.program, 0);
    });
  }

  refresh(pane: string, program: Program, pauseMs: number): void {
    const draw = this.panes[pane];
    this.program = program;
    if (!draw || this.shown.get(pane) === program) return;
    byId(pane).ariaBusy = "true";
    this.latest.schedule(pauseMs, async (signal) => {
      const content = await draw(program, signal).catch((error: unknown) => {
        const reason =
          error instanceof Rejection
            ? "This appears once the program has no errors."
            : messageOf(error);
        return [hint(reason)];
      });
      if (signal.aborted) return;
      this.shown.set(pane, program);
      for (const child of [...byId(pane).children]) if (!this.bars.has(child)) child.remove();
      byId(pane).prepend(...content);
      byId(pane).ariaBusy = "false";
    });
  }
}

function listing(stage: "symbols" | "clif" | "asm"): Draw {
  return async (program, signal) => {
    const text = await ask(stage, program, signal);
    const rest =
      text.length > MOST_CHARACTERS ? [hint(`\`lamb emit ${stage}\` shows the rest.`)] : [];
    return [element("pre", {}, [text.slice(0, MOST_CHARACTERS)]), ...rest];
  };
}
