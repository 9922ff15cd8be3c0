// The block editor. Blockly is large, so the page runs this module only when it is wanted.

import * as Blockly from "blockly/core";

import { withQuotes } from "../prose";
import type { Problem, Row } from "../protocol";
import { adviceOn, adviceOnUnreadable } from "./advice";
import { defineBlocks, toolbox } from "./definitions";
import { readXml } from "./read-xml";
import { inReadingOrder } from "./stacks";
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
      media: "media/",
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

  /**
   * Reads stacks from XML, and loads them into a scratch workspace so that `show` cannot fail
   * half-way.
   */
  static read(xml: string): BlockState[] {
    const stacks = readXml(xml);
    const trial = new Blockly.Workspace();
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
      this.place(stacks, false);
    });
    this.blockly.clearUndo();
    Blockly.svgResize(this.blockly);
    const { left, top } = this.blockly.getBlocksBoundingBox();
    this.blockly.scroll(MARGIN - left * this.blockly.scale, MARGIN - top * this.blockly.scale);
  }

  /**
   * Adds stacks below the existing ones, keeping their relative positions. One undo removes them
   * all.
   */
  add(stacks: BlockState[]): void {
    const { left, bottom } = this.blockly.getBlocksBoundingBox();
    const [least, highest] = (["x", "y"] as const).map((axis) =>
      Math.min(...stacks.map((stack) => stack[axis] ?? 0)),
    );
    // A stack further right counts as slightly lower in reading order, so the gap grows with the
    // width.
    const rightmost = Math.max(left, ...this.stacks().map(({ x = 0 }) => x));
    const top = bottom + 2 * MARGIN + (rightmost - left) / 10;
    Blockly.Events.setGroup(true);
    const moved = stacks.map(({ x = 0, y = 0, ...stack }) => ({
      ...stack,
      x: left + x - (least ?? 0),
      y: top + y - (highest ?? 0),
    }));
    const added = this.place(moved, true);
    this.scrollTo(added[0]?.id);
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

  /** Says in terms of blocks what is wrong with them, given the syntax errors of their text. */
  faults(syntaxErrors: Problem[]): Problem[] {
    const blamed = new Set(
      syntaxErrors.map(({ from, to }) => this.translation.blockToBlame(from, to)),
    );
    const unreadable = [...blamed].flatMap((id) => this.blockly.getBlockById(id ?? "") ?? []);
    const known = adviceOn(this.stacks());
    const advice =
      known.length > 0 ? known : unreadable.map(({ id, type }) => adviceOnUnreadable({ id, type }));
    return advice.map(({ id, message, help }) => {
      const { from = 0, to = 0 } = this.translation.placeOf(id) ?? {};
      const line = this.translation.text.slice(0, from).split("\n").length;
      return { severity: "error", from, to, line, message, remarks: [help], calls: [] };
    });
  }

  mark(problems: Problem[]): void {
    for (const block of this.marked.splice(0).filter((block) => !block.isDeadOrDying())) {
      block.setWarningText(null);
      block.removeClass("faulty");
    }
    const byBlock = Map.groupBy(problems, ({ from, to }) =>
      to > 0 ? this.translation.blockToBlame(from, to) : undefined,
    );
    for (const [id, own] of byBlock) {
      const block = this.blockly.getBlockById(id ?? "");
      if (!block) continue;
      const lines = own.flatMap(({ message, remarks }) => [message, ...remarks]);
      block.setWarningText(lines.map(withQuotes).join("\n"));
      if (own.some(({ severity }) => severity === "error")) block.addClass("faulty");
      this.marked.push(block);
    }
  }

  light(row: Row | null): void {
    const id = row ? this.translation.blockAround(row.from, row.to) : undefined;
    this.blockly.highlightBlock(id ?? null);
    this.scrollTo(id);
  }

  /** Brings the block that has a problem to the middle. */
  reveal({ from, to }: Problem): void {
    this.blockly.centerOnBlock(this.translation.blockToBlame(from, to) ?? null, true);
  }

  /**
   * Puts stacks on the workspace. One that would lie exactly on another goes below it, as those with
   * no position do. The later ones move down too, so the order of reading stays.
   */
  private place(stacks: BlockState[], recordUndo: boolean): Blockly.Block[] {
    const placed = stacks.map((stack) => ({
      ...stack,
      block: Blockly.serialization.blocks.append(stack, this.blockly, {
        recordUndo,
      }) as Blockly.BlockSvg,
    }));
    Blockly.renderManagement.triggerQueuedRenders(this.blockly);
    const ordered = inReadingOrder(placed);
    let shift = 0;
    for (const [index, { x, y, block }] of ordered.entries()) {
      const before = ordered[index - 1];
      if (before && before.x === x && before.y === y)
        shift += before.block.getHeightWidth().height + MARGIN;
      if (shift > 0) block.moveBy(0, shift);
    }
    return placed.map(({ block }) => block);
  }

  /** Scrolls just far enough to show the block's first row. */
  private scrollTo(id: string | undefined): void {
    const block = this.blockly.getBlockById(id ?? "");
    if (!block) return;
    const { x, y } = block.getRelativeToSurfaceXY();
    const corner = new Blockly.utils.Rect(y, y + 2 * MARGIN, x, x + 5 * MARGIN);
    this.blockly.scrollBoundsIntoView(corner, 2 * MARGIN);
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
