// The field of a number block. Blockly's own drops commas, and rounds to a JavaScript number.

import * as Blockly from "blockly/core";

import { notify } from "../notices";
import { numberLiteral } from "./numbers";

export class NumberField extends Blockly.FieldTextInput {
  /** If this returns `null`, Blockly marks the field and restores its previous number. */
  protected override doClassValidation_(text?: string): string | null {
    if (text === undefined) return null;
    return this.isBeingEdited_ ? (numberLiteral(text) ?? null) : text;
  }

  protected override widgetDispose_(): void {
    if (!this.isTextValid_) {
      const typed = this.htmlInput_?.value ?? "";
      notify(
        `“${typed}” is not a number, so the block keeps ${this.getValue()}. Type digits, with a point before any fraction, as in 2.5.`,
      );
    }
    super.widgetDispose_();
  }
}
