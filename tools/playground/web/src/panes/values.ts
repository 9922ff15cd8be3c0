// Draws a variable: an array as a grid, and a list as Lambdish prints it, with a box for each
// cons cell.

import { counted, element } from "../dom";
import type { Element as ListElement } from "../protocol";
import type { Binding, Cells } from "./replay";

/** A longer one-dimensional array wraps onto more rows. */
const ROW_LENGTH = 10;

export function drawVariable({ name, value, isTemporary, isFresh }: Binding): HTMLElement {
  const isArray = typeof value !== "string" && "dimensions" in value;
  const row = element("div", { class: "variable" }, [
    `${name} = `,
    isArray ? grid(value) : drawValue(value),
  ]);
  row.classList.toggle("temporary", isTemporary);
  row.classList.toggle("fresh", isFresh && !isArray);
  return row;
}

export function drawValue(value: ListElement): Node | string {
  if (typeof value === "string") return value;
  const cells = value.elements.map((each) =>
    element("span", { class: "cell", role: "listitem" }, [drawValue(each)]),
  );
  const items = [...cells, ...(value.hasMore ? ["…"] : [])].flatMap((each) => [", ", each]);
  return element("span", { class: "list", role: "list" }, ["[", ...items.slice(1), "]"]);
}

/** The last dimension runs across, and each row is headed by its other indexes. */
function grid({ dimensions, cells, fresh }: Cells): HTMLElement {
  const outer = dimensions.slice(0, -1);
  const length = dimensions.at(-1) ?? cells.length;
  const width = Math.max(1, Math.min(outer.length > 0 ? length : ROW_LENGTH, cells.length));
  const heading = (text: string | number): HTMLElement => element("th", {}, [String(text)]);
  const rows = [
    element("tr", {}, [heading(""), ...Array.from({ length: width }, (_, at) => heading(at))]),
  ];
  for (let start = 0; start < cells.length; start += width) {
    const shown = cells
      .slice(start, start + width)
      .map((cell, at) => element("td", fresh.has(start + at) ? { class: "fresh" } : {}, [cell]));
    const label =
      outer.length > 0 ? indexes(start / width, outer) : cells.length > width ? start : "";
    rows.push(element("tr", {}, [heading(label), ...shown]));
  }
  const total = dimensions.reduce((product, size) => product * size, 1);
  const rest =
    total > cells.length ? `the first ${counted(cells.length)} of ${counted(total)} cells` : "";
  return element("table", {}, [...(rest ? [element("caption", {}, [rest])] : []), ...rows]);
}

function indexes(row: number, dimensions: number[]): string {
  const all = dimensions.toReversed().map((size) => {
    const index = row % size;
    row = Math.floor(row / size);
    return index;
  });
  return all.reverse().join(",");
}
