// Goes forward and back through a recorded run, by lines or by quadruples.

import { button, counted, element, hint, reveal } from "../dom";
import { withCode } from "../prose";
import type { Failure, Progress, Quad, Recording } from "../protocol";
import { fieldsOf } from "./listing";
import { Moves } from "./moves";
import { type Binding, type Call, type Moment, momentAt } from "./replay";
import { drawValue, drawVariable } from "./values";

const MAX_CALLS = 30;
/** How many quadruples are listed on each side of the current one. */
const NEARBY_QUADS = 200;

export interface Recorded {
  recording: Recording;
  source: string;
  output: string;
  /** Each line, and how much of the output came before it. */
  input: { line: string | null; at: number }[];
  failure: Failure | null;
}

export interface StepperEvents {
  record(): void;
  point(quad: Quad | null): void;
  /** Moves each breakpoint to the line that the function gives, and returns those lines. */
  settleBreakpoints(lineFor: (line: number) => number): Set<number>;
}

export class Stepper {
  private readonly slider = element("input", { type: "range", min: 0, "aria-label": "Step" });
  private readonly count = element("output", { id: "step-count" });
  private readonly line = element("p", { id: "step-line" });
  private readonly quads = box("step-quads", "Quadruples");
  private readonly calls = box("step-calls", "Call stack and variables");
  private readonly output = box("step-output", "Output and input so far");
  private run: (Recorded & { lines: string[]; bytes: Uint8Array }) | null = null;

  constructor(
    private readonly panel: HTMLElement,
    private readonly maxSteps: number,
    private readonly events: StepperEvents,
  ) {
    this.slider.addEventListener("input", () => this.draw());
    this.clear();
  }

  clear(): void {
    this.run = null;
    const explanation =
      "The stepper runs your program on the interpreter, with any input typed in the terminal, and records " +
      `its first ${counted(this.maxSteps)} steps. You can then go forward and back through them, by lines or by quadruples.`;
    this.panel.replaceChildren(
      element("div", { class: "empty" }, [
        hint(explanation),
        button("Record a run", () => this.events.record()),
      ]),
    );
  }

  load(recorded: Recorded): void {
    const { steps, isCutShort } = recorded.recording;
    this.run = {
      ...recorded,
      lines: recorded.source.split("\n"),
      bytes: new TextEncoder().encode(recorded.output),
    };
    // A whole run has one position more, after its last step.
    this.slider.max = String(isCutShort ? steps.length - 1 : steps.length);
    this.slider.value = "0";
    const bound = isCutShort
      ? `The program goes on, but the recording stops after ${counted(steps.length)} steps.`
      : `This is the whole run. The stepper records at most ${counted(this.maxSteps)} steps.`;
    const moves = new Moves(recorded.recording, Number(this.slider.max));
    const breakpoints = (): Set<number> =>
      this.events.settleBreakpoints((line) => moves.lineWithCode(line));
    breakpoints();
    const mover = (label: string, title: string, target: (from: number) => number): HTMLElement =>
      Object.assign(
        button(label, () => this.moveTo(target(this.slider.valueAsNumber))),
        { title },
      );
    const titled = (content: HTMLElement): HTMLElement =>
      element("div", { class: "part" }, [element("h2", {}, [content.ariaLabel ?? ""]), content]);
    this.panel.replaceChildren(
      element("div", { class: "bar" }, [
        mover("Previous line", "", (from) => moves.previousLine(from)),
        mover("Next line", "Go to the next line that runs, also into a call", (from) =>
          moves.nextLine(from),
        ),
        mover("Over calls", "Go to the next line of this call", (from) => moves.overCalls(from)),
        mover("To breakpoint", "Click a line's number, or press F9, to set one", (from) =>
          moves.toBreakpoint(from, breakpoints()),
        ),
      ]),
      element("div", { class: "bar" }, [
        mover("Back", "Go back one quadruple", (from) => from - 1),
        mover("Forward", "Run one quadruple", (from) => from + 1),
        this.slider,
        this.count,
      ]),
      this.line,
      element("div", { class: "parts" }, [this.calls, this.quads, this.output].map(titled)),
      hint(`${bound} Click a line's number to set a breakpoint.`),
    );
    this.draw();
    this.slider.focus({ preventScroll: true });
  }

  /** Draws the current step, and highlights the values written after step `since`. */
  draw(since = this.slider.valueAsNumber - 1): void {
    if (!this.run) return;
    const { recording, lines, failure } = this.run;
    const position = this.slider.valueAsNumber;
    const total = recording.steps.length;
    const moment = momentAt(recording, Math.min(position, total - 1), since, MAX_CALLS);
    const [call] = moment.calls;
    if (!call) return;
    const hasEnded = position === total;
    const hasFinished = hasEnded && !failure;

    this.count.value = hasEnded ? "End" : `Step ${counted(position + 1)} of ${counted(total)}`;
    this.slider.ariaValueText = this.count.value;
    const source = element("code", {}, [lines[call.quad.line - 1]?.trim() ?? ""]);
    this.line.replaceChildren(
      ...(hasFinished ? ["The program has finished."] : [`Line ${call.quad.line}: `, source]),
    );
    if (moment.returned && !hasEnded) {
      const { by, value } = moment.returned;
      this.line.prepend(element("mark", {}, [`${by} returned `, drawValue(value)]), " ");
    }
    if (hasEnded && failure) this.line.append(element("strong", {}, withCode(failure.message)));
    this.drawQuads(call, hasFinished);
    this.drawCalls(moment);
    this.drawTranscript(hasEnded ? { outputBytes: Infinity, inputLines: Infinity } : moment.step);
    this.events.point(hasFinished ? null : call.quad);
  }

  private moveTo(position: number): void {
    const from = this.slider.valueAsNumber;
    this.slider.valueAsNumber = position;
    this.draw(position > from ? from : undefined);
  }

  /** Draws the output and input as the terminal showed them at that step. */
  private drawTranscript({ outputBytes, inputLines }: Progress): void {
    const output = new TextDecoder().decode(this.run?.bytes.subarray(0, outputBytes));
    let shown = 0;
    const parts = (this.run?.input ?? []).slice(0, inputLines).flatMap(({ line, at }) => {
      const before = output.slice(shown, (shown = at));
      return [before, element("kbd", {}, [`${line ?? "(end of input)"}\n`])];
    });
    this.output.replaceChildren(...parts, output.slice(shown));
    this.output.scrollTop = this.output.scrollHeight;
  }

  private drawQuads({ function: { name, quads }, position }: Call, hasFinished: boolean): void {
    const first = Math.max(0, position - NEARBY_QUADS);
    const rows = quads
      .slice(first, position + NEARBY_QUADS)
      .map(({ text }) => element("div", { class: "quad" }, fieldsOf(text).map(field)));
    this.quads.replaceChildren(element("div", { class: "title" }, [name]), ...rows);
    const current = rows[position - first];
    if (!current) return;
    if (!hasFinished) current.ariaCurrent = "step";
    reveal(this.quads, current);
  }

  private drawCalls({ calls, depth, finishedMain, globals }: Moment): void {
    const frames = calls.map(({ function: { name }, quad, variables }) =>
      frame(`${name}, line ${quad.line}`, variables),
    );
    if (finishedMain)
      frames.unshift(frame(`${finishedMain.function.name}, finished`, finishedMain.variables));
    if (depth > calls.length) frames.push(hint(`and ${counted(depth - calls.length)} more calls`));
    if (globals.length > 0) frames.push(frame("globals", globals));
    // Calls come and go at the top, so a list that has been scrolled keeps its place from the end.
    const { scrollTop, scrollHeight } = this.calls;
    this.calls.replaceChildren(...frames);
    if (scrollTop > 0) this.calls.scrollTop = scrollTop + this.calls.scrollHeight - scrollHeight;
    const cell = this.calls.querySelector("td.fresh");
    if (cell) reveal(this.calls, cell);
  }
}

function box(id: string, name: string): HTMLElement {
  return element("div", { id, class: "listing", tabindex: 0, role: "group", "aria-label": name });
}

function field(text: string): HTMLElement {
  return element("span", {}, [`${text} `]);
}

function frame(title: string, variables: Binding[]): HTMLElement {
  const rows = variables.map(drawVariable);
  return element("div", { class: "frame" }, [element("div", { class: "title" }, [title]), ...rows]);
}
