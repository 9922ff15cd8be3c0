// The buttons Run, Compare and Step through. One run is active at a time, and uses the terminal.

import { type Console, run } from "./compiler";
import { byId } from "./dom";
import { messageOf } from "./notices";
import { drawComparison, duration } from "./panes/comparison";
import type { Recorded } from "./panes/stepper";
import type { Backend, Ending, Failure, Job, Program } from "./protocol";
import { Terminal } from "./terminal/terminal";

export interface RunnerEvents {
  /** Asks for the terminal to be made visible. */
  needsTerminal(): void;
  /** A run has started, so the errors of the previous one should be cleared. */
  started(): void;
  /** Returns the failure as it should be shown to the user. */
  failed(program: Program, failure: Failure): Failure;
  recorded(program: Program, recorded: Recorded): void;
}

/** A run that is over, with what a second one needs to repeat it. */
interface Finished extends Ending {
  output: string;
  /** Each line, and how much of the output came before it. */
  input: { line: string | null; at: number }[];
}

export class Runner {
  readonly terminal = new Terminal(byId("terminal"), byId("transcript"), byId("overflow"), () =>
    this.stop(),
  );
  private current: AbortController | null = null;
  /** The editor or field that the user has turned to during this run. */
  private typingIn: EventTarget | null = null;

  constructor(private readonly events: RunnerEvents) {
    const notice = ({ target }: Event): void => {
      const isField = target instanceof HTMLElement && target.matches("input, [contenteditable]");
      if (isField) this.typingIn = target;
    };
    for (const type of ["focusin", "beforeinput"])
      addEventListener(type, notice, { capture: true });
  }

  run(program: Program, backend: Backend): Promise<void> {
    return this.alone(async (signal) => {
      const ran = await this.interact({ ...program, mode: backend, seed: freshSeed() }, signal);
      if (ran.failure) return "Ended with an error";
      if (!ran.output) this.terminal.remark("The program printed nothing.");
      const where = backend === "jit" ? "the JIT" : "the interpreter";
      return `Finished in ${duration(ran.compileSeconds + ran.runSeconds)} on ${where}`;
    });
  }

  /**
   * Runs on the JIT first, since it reaches each read sooner. The interpreter then gets the same
   * input.
   */
  compare(program: Program): Promise<void> {
    return this.alone(async (signal) => {
      const seed = freshSeed();
      const native = await this.interact({ ...program, mode: "timed_jit", seed }, signal);
      if (native.failure) return "Only a program that ends without an error can be compared";

      setStatus("Running again on the interpreter…");
      let output = "";
      let linesRead = 0;
      const replay: Console = {
        write: (text) => (output += text),
        readLine: () => Promise.resolve(native.input[linesRead++]?.line ?? null),
      };
      const interpreted = await run({ ...program, mode: "interp", seed }, replay, signal);
      if (interpreted.failure && !interpreted.isOutOfTime) {
        this.terminal.report(interpreted.failure, program.text);
        return "The interpreter did not finish, so there is nothing to compare";
      }
      drawComparison(byId("comparison"), interpreted, native);
      if (interpreted.isOutOfTime) return "The interpreter ran out of time";
      return output === native.output
        ? "Both back ends printed the same"
        : "The back ends printed different output, which is a bug in lamb";
    });
  }

  record(program: Program): Promise<void> {
    return this.alone(async (signal) => {
      const job: Job = { ...program, mode: "record", seed: freshSeed() };
      const { recording, output, input, failure } = await this.interact(job, signal);
      if (!recording?.steps.length) return "Ended with an error";
      if (recording.isCutShort) this.terminal.remark("The stepper's recording ends here.");
      this.events.recorded(program, { recording, source: program.text, output, input, failure });
      return "Ready";
    });
  }

  stop(): void {
    if (!this.current) return;
    this.finish("Stopped");
    this.terminal.remark("Stopped.");
  }

  /** Forgets the last run, which was of another program. */
  reset(): void {
    this.finish("Ready");
    this.clear();
  }

  private clear(): void {
    this.terminal.clear();
    byId("comparison").hidden = true;
  }

  /** Stops any other run, and then does `work`, which returns the final status message. */
  private async alone(work: (signal: AbortSignal) => Promise<string>): Promise<void> {
    this.stop();
    const { signal } = (this.current = new AbortController());
    this.typingIn = null;
    this.clear();
    this.events.started();
    this.events.needsTerminal();
    byId("stop").ariaDisabled = "false";
    setStatus("Running…");
    try {
      const status = await work(signal);
      if (!signal.aborted) this.finish(status);
    } catch (error) {
      if (signal.aborted) return;
      this.finish("The run did not finish");
      this.terminal.report({ message: messageOf(error), report: "", problems: [] }, "");
    }
  }

  private finish(status: string): void {
    this.current?.abort();
    this.current = null;
    this.terminal.cancelInput();
    byId("stop").ariaDisabled = "true";
    setStatus(status);
  }

  private async interact(job: Job, signal: AbortSignal): Promise<Finished> {
    let output = "";
    const input: Finished["input"] = [];
    const write = (text: string): void => {
      output += text;
      this.terminal.write(text);
    };
    const readLine = async (): Promise<string | null> => {
      if (this.typingIn !== document.activeElement) {
        this.events.needsTerminal();
        this.terminal.focus();
      }
      setStatus("Waiting for input: type a line in the terminal, then press Enter", true);
      const line = await this.terminal.readLine();
      if (!signal.aborted) setStatus("Running…");
      input.push({ line, at: output.length });
      return line;
    };
    const ending = await run(job, { write, readLine }, signal);
    if (ending.failure) this.terminal.report(this.events.failed(job, ending.failure), job.text);
    return { ...ending, output, input };
  }
}

function setStatus(text: string, needsUser = false): void {
  byId("status").textContent = text;
  byId("status").classList.toggle("waiting", needsUser);
}

function freshSeed(): number {
  return Math.floor(Math.random() * 2 ** 32);
}
