// Numbers are kept as their digits. A JavaScript number would round a large int, and would not
// tell the float 2.0 from the int 2.

const DECIMAL =
  /^(?<sign>[-+]?)(?=\.?\d)(?<whole>\d*)(?<point>\.?)(?<fraction>\d*)(?:e(?<exponent>[-+]?\d{1,3}))?$/i;

/**
 * Converts a decimal number to a Roonie literal, which has no exponent. A number with a point stays
 * a float.
 */
export function numberLiteral(text: string): string | undefined {
  const parts = DECIMAL.exec(text.trim())?.groups;
  if (!parts) return undefined;
  const { sign, whole = "", point, fraction = "", exponent = "0" } = parts;
  const shift = Number(exponent);
  const zeros = "0".repeat(Math.abs(shift));
  const digits = zeros + whole + fraction + zeros;
  const pointAt = zeros.length + whole.length + shift;
  const before = digits.slice(0, pointAt).replace(/^0+/, "") || "0";
  const after = digits.slice(pointAt).replace(/0+$/, "");
  const magnitude = point || after ? `${before}.${after || "0"}` : before;
  return sign === "-" && magnitude !== "0" ? `-${magnitude}` : magnitude;
}

export function isWholeFloat(text: string): boolean {
  return text.endsWith(".0") && numberLiteral(text) === text;
}

/** Reads the XML's field `NUM`. A whole number there is an int, however it is written. */
export function storedNumber(text: string): string | undefined {
  const written = text.trim() || "0";
  // Blockly's own number field takes an infinity, so saved blocks may hold one.
  if (/^[-+]?Infinity$/.test(written)) return written.replace("+", "");
  const literal = numberLiteral(written);
  return literal && numberLiteral(literal.replace(/\.0$/, ""));
}
