// The block editor. Blockly is large, so the page loads this module only when it is wanted.

import * as Blockly from "blockly/core";

import type { Problem, Quad } from "../protocol";
import { defineBlocks, toolbox } from "./definitions";
import { readXml } from "./read-xml";
import type { BlockState } from "./table";
import { Translation } from "./translate";
import { writeCompactXml, writeXml } from "./write-xml";

const MARGIN = 20;

export class Workspace {
  private readonly blockly: Blockly.WorkspaceSvg;
  private translation = new Translation([]);
  private marked: Blockly.BlockSvg[] = [];

  /** `parent` must be on the screen, since Blockly measures its text there. */
  constructor(parent: HTMLElement, changed: () => void) {
    this.blockly = Blockly.inject(parent, {
      toolbox: toolbox(),
      media: "/media/",
      sounds: false,
      trashcan: true,
      move: { scrollbars: true, drag: true, wheel: true },
      zoom: { controls: true, startScale: 0.9 },
    });
    this.blockly.addChangeListener(({ isUiEvent }) => isUiEvent || changed());
    new ResizeObserver(() => parent.clientWidth > 0 && Blockly.svgResize(this.blockly)).observe(
      parent,
    );
  }

  /** The stacks in some XML. They are tried out, so that showing them cannot fail half-way. */
  static read(xml: string): BlockState[] {
    const [stacks, trial] = [readXml(xml), new Blockly.Workspace()];
    try {
      withoutEvents(() =>
        stacks.forEach((stack) => Blockly.serialization.blocks.append(stack, trial)),
      );
    } catch (error) {
      throw error instanceof Blockly.serialization.exceptions.DeserializationError
        ? misfit(error)
        : error;
    } finally {
      withoutEvents(() => trial.dispose());
    }
    return stacks;
  }

  show(stacks: BlockState[]): void {
    this.marked = [];
    this.blockly.hideChaff();
    withoutEvents(() => {
      this.blockly.clear();
      for (const stack of stacks) Blockly.serialization.blocks.append(stack, this.blockly);
    });
    this.blockly.clearUndo();
    Blockly.svgResize(this.blockly);
    const { left, top } = this.blockly.getBlocksBoundingBox();
    this.blockly.scroll(MARGIN - left * this.blockly.scale, MARGIN - top * this.blockly.scale);
  }

  /** One undo takes them all away again. */
  add(stacks: BlockState[]): void {
    Blockly.Events.setGroup(true);
    for (const stack of stacks)
      Blockly.serialization.blocks.append(stack, this.blockly, { recordUndo: true });
    Blockly.Events.setGroup(false);
  }

  translate(): string {
    this.translation = new Translation(this.stacks());
    return this.translation.text;
  }

  exportedXml(): string {
    return writeXml(this.stacks());
  }

  compactXml(): string {
    return writeCompactXml(this.stacks());
  }

  mark(problems: Problem[]): void {
    for (const block of this.marked.splice(0).filter((block) => !block.isDeadOrDying())) {
      block.setWarningText(null);
      block.removeClass("faulty");
    }
    const byBlock = Map.groupBy(problems, ({ from, to }) =>
      this.translation.blockToBlame(from, to),
    );
    for (const [id, own] of byBlock) {
      const block = this.blockly.getBlockById(id ?? "");
      if (!block) continue;
      block.setWarningText(own.map(({ message }) => message).join("\n"));
      if (own.some(({ severity }) => severity === "error")) block.addClass("faulty");
      this.marked.push(block);
    }
  }

  light(quad: Quad | null): void {
    this.blockly.highlightBlock((quad && this.translation.blockAround(quad.from, quad.to)) ?? null);
  }

  /** Brings the block that has a problem to the middle. */
  reveal({ from, to }: Problem): void {
    this.blockly.centerOnBlock(this.translation.blockToBlame(from, to) ?? null, true);
  }

  private stacks(): BlockState[] {
    const save = (block: Blockly.Block): BlockState | [] =>
      Blockly.serialization.blocks.save(block, { addCoordinates: true }) ?? [];
    return this.blockly.getTopBlocks(false).flatMap(save);
  }
}

function withoutEvents(work: () => void): void {
  Blockly.Events.disable();
  try {
    work();
  } finally {
    Blockly.Events.enable();
  }
}

function misfit(error: Error & { state?: BlockState; childState?: BlockState }): Error {
  const type = (error.childState ?? error.state)?.type ?? "";
  return new Error(`a ${type} block is joined to another in a way that their shapes do not allow`);
}

defineBlocks();
