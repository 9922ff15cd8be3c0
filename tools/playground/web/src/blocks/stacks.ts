// Reads the state of blocks, as Blockly saves it.

import type { BlockState } from "./table";

/** Stacks are read from the top, and at about the same height from the left. */
const READING_SLOPE = Math.sin((3 * Math.PI) / 180);

export interface Comment {
  text: string;
  pinned?: boolean;
  height?: number;
  width?: number;
}

export function commentOf(block: BlockState): Comment | undefined {
  return block.icons?.comment as Comment | undefined;
}

export function isDisabled(block: BlockState): boolean {
  return Boolean(block.disabledReasons?.length);
}

export function inputOf(block: BlockState, name: string): BlockState | undefined {
  return block.inputs?.[name]?.block ?? block.inputs?.[name]?.shadow;
}

export function enabledChain(first: BlockState | undefined): BlockState[] {
  const chain = [];
  for (let block = first; block; block = block.next?.block ?? block.next?.shadow) {
    if (!isDisabled(block)) chain.push(block);
  }
  return chain;
}

export function inReadingOrder<Stack extends BlockState>(stacks: Stack[]): Stack[] {
  const rank = ({ x = 0, y = 0 }: Stack): number => y + x * READING_SLOPE;
  return stacks.toSorted((left, right) => rank(left) - rank(right));
}
