// The control-flow graph of one function at a time.

import { Graph, layout } from "@dagrejs/dagre";

import { counted, element, hint, reveal, shape } from "../dom";
import type { BasicBlock, CompiledFunction } from "../protocol";
import { fieldsOf } from "./listing";

/** Laying out more would stall the page. */
const MAX_BLOCKS = 300;
const MAX_LINES = 40;
const MAX_COLUMNS = 60;
/** For the 12-pixel monospace font of the style sheet. */
const CHARACTER_WIDTH = 7.25;
const LINE_HEIGHT = 16;
const PADDING = 8;

interface Point {
  x: number;
  y: number;
}

interface Sized extends Partial<Point> {
  width: number;
  height: number;
}

type Box = Sized & { lines: { text: string; line: number }[] };
type Arrow = Sized & { label: string; points?: Point[] };

export class FlowGraph {
  private readonly canvas = element("div", {
    class: "canvas",
    tabindex: 0,
    role: "group",
    "aria-label": "Graph",
  });
  private readonly menu = element("select");
  private functions: CompiledFunction[] = [];
  chosenName = "";

  constructor() {
    this.menu.addEventListener("change", () => {
      this.chosenName = this.menu.value;
      this.show();
    });
  }

  draw(functions: CompiledFunction[]): Node[] {
    const { menu, canvas } = this;
    this.functions = functions;
    menu.replaceChildren(...functions.map(({ name }) => new Option(name)));
    // Show the function that the user last chose, or else the one with the most blocks. A later one
    // wins a tie, since the first may be an entry that only calls `main`.
    const sizes = functions.map(({ name, blocks }) =>
      name === this.chosenName ? Infinity : blocks.length,
    );
    menu.selectedIndex = sizes.lastIndexOf(sizes.reduce((most, size) => Math.max(most, size)));
    this.show();
    return [element("div", { class: "bar" }, [element("label", {}, ["Function ", menu])]), canvas];
  }

  /** Lights the quadruples of a source line, in whichever function has them. */
  showLine(line: number): void {
    const hasLine = this.functions.map(({ quads }) =>
      quads.some((quad) => quad.line === line && quad.runsItsLine),
    );
    if (!hasLine[this.menu.selectedIndex] && hasLine.includes(true)) {
      this.menu.selectedIndex = hasLine.indexOf(true);
      this.show();
    }
    for (const quad of this.canvas.querySelectorAll("[data-line]"))
      quad.classList.toggle("lit", quad.getAttribute("data-line") === String(line));
    const first = this.canvas.querySelector(".lit");
    if (first) reveal(this.canvas, first);
  }

  private show(): void {
    const chosen = this.functions[this.menu.selectedIndex];
    if (chosen) this.canvas.replaceChildren(drawing(chosen));
  }
}

function drawing(compiled: CompiledFunction): Element {
  if (compiled.blocks.length > MAX_BLOCKS) {
    return hint(
      `This function has over ${counted(MAX_BLOCKS)} blocks, too many to draw here. \`lamb emit cfg\` writes its graph for Graphviz.`,
    );
  }
  const whole = { nodesep: 30, ranksep: 36, marginx: 12, marginy: 12, width: 0, height: 0 };
  const graph = new Graph({ multigraph: true }).setGraph(whole);
  const boxes: Box[] = [];
  const arrows: Arrow[] = [];
  const loops: [Box, Arrow][] = [];
  for (const block of compiled.blocks) {
    const box = boxFor(compiled, block);
    boxes.push(box);
    graph.setNode(String(block.first), box);
    for (const [target, outcome] of block.successors) {
      const label = String(outcome ?? "");
      const arrow = { label, width: label.length * CHARACTER_WIDTH, height: LINE_HEIGHT };
      arrows.push(arrow);
      graph.setEdge(String(block.first), String(target), arrow, label);
      if (target === block.first) loops.push([box, arrow]);
    }
  }
  layout(graph);
  // The layout leaves room for an arrow from a block to itself, but does not draw it as a loop.
  for (const [{ x = 0, y = 0, width }, arrow] of loops) {
    const [side, far] = [x + width / 2, x + width / 2 + 2 * PADDING];
    const corners = [
      [side, PADDING],
      [far, PADDING],
      [far, -PADDING],
      [side, -PADDING],
    ] as const;
    arrow.points = corners.map(([x, down]) => ({ x, y: y + down }));
    Object.assign(arrow, { x: far + PADDING / 2 + arrow.width / 2, y });
  }

  const tip = shape(
    "marker",
    { id: "tip", markerWidth: 8, markerHeight: 8, refX: 7, refY: 4, orient: "auto" },
    [shape("path", { d: "M0 0 8 4 0 8z" })],
  );
  const { width, height } = whole;
  return shape("svg", { width, height, "aria-label": `Control flow of ${compiled.name}` }, [
    tip,
    ...arrows.map(drawArrow),
    ...boxes.map(drawBox),
  ]);
}

function boxFor({ quads }: CompiledFunction, { first, last }: BasicBlock): Box {
  const lines = quads.slice(first, last + 1).map(({ text, line }) => {
    const narrow = fieldsOf(text).join(" ");
    return {
      text: narrow.length > MAX_COLUMNS ? `${narrow.slice(0, MAX_COLUMNS)}…` : narrow,
      line,
    };
  });
  if (lines.length > MAX_LINES)
    lines.splice(MAX_LINES - 2, lines.length - MAX_LINES + 1, { text: "…", line: -1 });
  const width = Math.max(...lines.map(({ text }) => text.length)) * CHARACTER_WIDTH + 2 * PADDING;
  return { lines, width, height: lines.length * LINE_HEIGHT + PADDING };
}

function drawBox({ lines, width, height, x = 0, y = 0 }: Box): SVGElement {
  return shape("g", { class: "node", transform: `translate(${x - width / 2} ${y - height / 2})` }, [
    shape("rect", { width, height, rx: 5 }),
    ...lines.map(({ text, line }, index) =>
      shape("text", { x: PADDING, y: (index + 1) * LINE_HEIGHT, "data-line": line }, [text]),
    ),
  ]);
}

function drawArrow({ label, points = [], x = 0, y = 0 }: Arrow): SVGElement {
  return shape("g", { class: `edge ${label}` }, [
    shape("polyline", {
      points: points.map(({ x, y }) => `${x},${y}`).join(" "),
      "marker-end": "url(#tip)",
    }),
    shape("text", { x, y }, [label]),
  ]);
}
