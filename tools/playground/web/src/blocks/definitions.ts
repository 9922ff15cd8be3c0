// Registers the blocks of `table.ts` with Blockly, and lays out the toolbox.

import "blockly/blocks";
import * as Blockly from "blockly/core";
import * as English from "blockly/msg/en";

import { NumberField } from "./number-field";
import {
  type BlockType,
  CATEGORY_GROUPS,
  type Category,
  IF,
  NUMBER_BLOCK,
  type Part,
} from "./table";

const NUMBER_FIELD = "field_roonie_number";

export function defineBlocks(): void {
  Blockly.setLocale(English as unknown as Record<string, string>);
  // Help would lead to outside sites, which describe other blocks.
  Blockly.ContextMenuRegistry.registry.unregister("blockHelp");
  Blockly.fieldRegistry.register(NUMBER_FIELD, NumberField);
  for (const { blocks, hue } of CATEGORY_GROUPS.flat()) {
    for (const [name, type] of Object.entries(blocks)) {
      // Blockly's own `controls_if` has the same inputs, and the editor that adds branches.
      const stock = name === IF ? (Blockly.Blocks[IF] as { init(): void }) : null;
      Blockly.Blocks[name] = {
        init(this: Blockly.Block) {
          if (stock) stock.init.call(this);
          else this.jsonInit(definition(type));
          this.setColour(hue);
          this.setTooltip(type.tooltip);
        },
      };
    }
  }
}

function definition({ shape, plug, parts, label, isInline }: BlockType): object {
  const args0: object[] = [];
  const message0 = label.replace(/<(\w+)>/g, (_, name: string) => {
    const part = parts[name];
    // A body starts on a new row, unless the label has `do` before it.
    const isUnderHeading = part?.kind === "statement" && !label.includes(`do <${name}>`);
    const endsRow = isUnderHeading && !Object.values(parts).some(({ kind }) => kind === "value");
    const rowEnd = endsRow ? `%${args0.push({ type: "input_dummy" })} ` : "";
    return `${rowEnd}%${args0.push({ name, ...(part && argument(part)) })}`;
  });
  return {
    message0,
    args0,
    inputsInline: isInline ?? false,
    output: shape === "value" ? (plug ?? null) : undefined,
    previousStatement: shape === "statement" || shape === "last" ? null : undefined,
    nextStatement: shape === "statement" || shape === "first" ? null : undefined,
  };
}

function argument(part: Part): object {
  switch (part.kind) {
    case "text":
      return { type: "field_input", text: part.initial, spellcheck: false };
    case "number":
      return { type: NUMBER_FIELD, text: "0", spellcheck: false };
    case "menu":
      return {
        type: "field_dropdown",
        options: part.choices.map(({ label, value }) => [label, value]),
      };
    case "value":
      return { type: "input_value", check: part.accepts };
    case "statement":
      return { type: "input_statement" };
  }
}

export function toolbox(): Blockly.utils.toolbox.ToolboxInfo {
  const contents = CATEGORY_GROUPS.flatMap((group) => [{ kind: "sep" }, ...group.map(drawer)]);
  return { kind: "categoryToolbox", contents: contents.slice(1) };
}

function drawer({ name, hue, blocks }: Category): Blockly.utils.toolbox.ToolboxItemInfo {
  const contents = Object.entries(blocks).map(([type, { parts }]) => {
    const numbers = Object.entries(parts).filter(
      ([, part]) => part.kind === "value" && part.accepts === "Number",
    );
    const inputs = numbers.map(
      ([input]) => [input, { shadow: { type: NUMBER_BLOCK, fields: { NUM: "1" } } }] as const,
    );
    return { kind: "block", type, inputs: Object.fromEntries(inputs) };
  });
  return { kind: "category", name, colour: String(hue), contents };
}
