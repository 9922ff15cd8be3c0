// Goes forward and back through a recorded run, one quadruple at a time.

import { button, counted, element, hint, reveal } from "../dom";
import type { Failure, Quad, Recording } from "../protocol";
import { type Binding, type Call, type Moment, momentAt } from "./replay";

const MOST_CALLS = 30;
/** How many quadruples are listed on each side of the current one. */
const NEARBY_QUADS = 200;

export interface Recorded {
  recording: Recording;
  source: string;
  output: string;
  failure: Failure | null;
}

export class Stepper {
  private readonly slider = element("input", { type: "range", min: 0, "aria-label": "Step" });
  private readonly count = element("output", { id: "step-count" });
  private readonly line = element("p", { id: "step-line" });
  private readonly quads = box("step-quads", "Quadruples");
  private readonly calls = box("step-calls", "Call stack and variables");
  private readonly output = box("step-output", "Output so far");
  private run: (Recorded & { lines: string[]; bytes: Uint8Array }) | null = null;

  constructor(
    private readonly panel: HTMLElement,
    private readonly mostSteps: number,
    private readonly record: () => void,
    private readonly point: (quad: Quad | null) => void,
  ) {
    this.slider.addEventListener("input", () => this.draw());
    this.clear();
  }

  clear(): void {
    this.run = null;
    const explanation =
      "The stepper runs your program on the interpreter, with any input typed in the terminal, and records " +
      `its first ${counted(this.mostSteps)} steps. Each step is one quadruple. You can then go forward and back through them.`;
    this.panel.replaceChildren(
      element("div", { class: "empty" }, [hint(explanation), button("Record a run", this.record)]),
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
      : `This is the whole run. The stepper records at most ${counted(this.mostSteps)} steps.`;
    const titled = (content: HTMLElement): HTMLElement =>
      element("div", { class: "part" }, [element("h2", {}, [content.ariaLabel ?? ""]), content]);
    this.panel.replaceChildren(
      element("div", { class: "bar" }, [
        button("Back", () => this.move(-1)),
        button("Forward", () => this.move(1)),
        this.slider,
        this.count,
      ]),
      this.line,
      element("div", { class: "parts" }, [this.quads, this.calls, this.output].map(titled)),
      hint(bound),
    );
    this.draw();
    this.slider.focus({ preventScroll: true });
  }

  draw(): void {
    if (!this.run) return;
    const { recording, lines, bytes, failure } = this.run;
    const [position, total] = [this.slider.valueAsNumber, recording.steps.length];
    const moment = momentAt(recording, Math.min(position, total - 1), MOST_CALLS);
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
    if (hasEnded && failure) this.line.append(element("strong", {}, [failure.message]));
    this.drawQuads(call, hasFinished);
    this.drawCalls(moment);
    this.output.textContent = new TextDecoder().decode(
      hasEnded ? bytes : bytes.subarray(0, moment.outputBytes),
    );
    this.output.scrollTop = this.output.scrollHeight;
    this.point(hasFinished ? null : call.quad);
  }

  private move(steps: number): void {
    this.slider.valueAsNumber += steps;
    this.draw();
  }

  private drawQuads({ function: { name, quads }, position }: Call, hasFinished: boolean): void {
    const first = Math.max(0, position - NEARBY_QUADS);
    const rows = quads
      .slice(first, position + NEARBY_QUADS)
      .map(({ text }) => element("div", {}, [text]));
    this.quads.replaceChildren(element("div", { class: "title" }, [name]), ...rows);
    const current = rows[position - first];
    if (!current) return;
    if (!hasFinished) current.ariaCurrent = "step";
    reveal(this.quads, current);
  }

  private drawCalls({ calls, depth, globals }: Moment): void {
    const frames = calls.map(({ function: { name }, quad, variables }) =>
      frame(`${name}, line ${quad.line}`, variables),
    );
    if (depth > calls.length) frames.push(hint(`and ${counted(depth - calls.length)} more calls`));
    if (globals.length > 0) frames.push(frame("globals", globals));
    this.calls.replaceChildren(...frames);
    const fresh = this.calls.querySelector(".fresh");
    if (fresh) reveal(this.calls, fresh);
  }
}

function box(id: string, name: string): HTMLElement {
  return element("div", { id, class: "listing", tabindex: 0, role: "group", "aria-label": name });
}

function frame(title: string, variables: Binding[]): HTMLElement {
  const rows = variables.map(({ name, value, isTemporary, isFresh }) => {
    const row = element("div", { class: "variable" }, [`${name} = ${value}`]);
    row.classList.toggle("temporary", isTemporary);
    row.classList.toggle("fresh", isFresh);
    return row;
  });
  return element("div", { class: "frame" }, [element("div", { class: "title" }, [title]), ...rows]);
}
