// Puts the parts of the page together.

import "./styles/page.css";
import "./styles/editors.css";
import "./styles/panes.css";
import "./styles/stepper.css";
import "./styles/dialogs.css";

import { ask, Latest, Rejection } from "./compiler";
import { byId } from "./dom";
import { Manual } from "./manual/pages";
import { startTour } from "./manual/tour";
import { attempt, closeDialog, dismissNotice, messageOf, notify } from "./notices";
import { Stages } from "./panes/stages";
import { Stepper } from "./panes/stepper";
import type { Backend, Catalog, Failure, Program } from "./protocol";
import { Runner } from "./runner";
import { makeSplitter } from "./splitter";
import { enableControls, reachCompiler } from "./startup";
import { Tabs } from "./tabs";
import { Outage } from "./transports/transport";
import * as actions from "./work/actions";
import { chooseProgram } from "./work/chooser";
import { Desk } from "./work/desk";
import { BLOCKS } from "./work/draft";
import { download, onDroppedFiles } from "./work/files";
import { hasUnsaved } from "./work/library";
import { local } from "./work/store";

/** Colours should keep up with typing. Errors should wait for a pause in it. */
const COLOUR_PAUSE_MS = 15;
const CHECK_PAUSE_MS = 400;
const RETRY_MS = 1000;
const BACKEND_KEY = "lamb/2/backend";
const NEEDS_SERVER =
  "The JIT needs `lamb serve`. In a browser alone, lamb has only its interpreter.";

class Playground {
  private readonly desk: Desk;
  private readonly stepper: Stepper;
  private readonly stages: Stages;
  private readonly manual: Manual;
  private readonly tabs = new Tabs(byId("tabs"), () => this.showPane());
  private readonly colouring = new Latest();
  private readonly checking = new Latest();
  private readonly reconnecting = new Latest();
  private readonly runner = new Runner({
    needsTerminal: () => this.showResults("output"),
    started: () => this.check(this.desk.program, 0),
    failed: (program, failure) => (this.isCurrent(program) ? this.showFailure(failure) : failure),
    recorded: (program, recorded) => {
      if (!this.isCurrent(program))
        return notify("The program has changed since this run began. Press Step through again.");
      this.showResults("stepper");
      this.stepper.load(recorded);
    },
  });

  constructor(private readonly catalog: Catalog) {
    this.stages = new Stages(catalog, {
      point: (row) => this.desk.light(row),
      pin: (row) => this.desk.editor.moveTo(row.from),
      unreachable: (outage) => this.awaitCompiler(outage),
    });
    this.desk = new Desk(catalog, {
      switched: () => this.greet(),
      changed: (program) => this.analyse(program),
      pointed: (line) => this.stages.point(line),
      pinned: (line) => this.stages.pin(line),
    });
    this.manual = new Manual(this.desk);
    this.stepper = new Stepper(byId("stepper"), catalog.limits.steps, {
      record: () => byId("step").click(),
      point: (quad) => this.desk.light(quad),
      settleBreakpoints: (lineFor) => this.desk.editor.settleBreakpoints(lineFor),
    });
  }

  async start(): Promise<void> {
    const { desk, catalog } = this;
    const menu = byId<HTMLSelectElement>("mode");
    const modes = [...catalog.languages.map(({ id }) => id), BLOCKS];
    menu.append(...modes.map((mode) => new Option(desk.nameOf(mode), mode)));
    const backends = byId<HTMLSelectElement>("backend");
    if (!catalog.hasJit)
      Object.assign(backends.options[0] ?? {}, { disabled: true, text: "JIT (needs lamb serve)" });
    backends.value = catalog.hasJit && local.get(BACKEND_KEY) !== "interp" ? "jit" : "interp";
    backends.addEventListener("change", () => local.set(BACKEND_KEY, backends.value));
    this.tabs.select("output");
    for (const id of ["columns", "rows"]) makeSplitter(byId(id));
    this.listen(menu);
    const { mode } = desk.storage;
    await desk.resume(desk.hasMode(mode) ? mode : menu.value, false);
    enableControls();
    await actions.followLink(desk);
    await this.manual.followAddress();
  }

  private greet(): void {
    const { terminal } = this.runner;
    const { hasJit, limits } = this.catalog;
    this.runner.reset();
    // On a narrow screen the program is above the results.
    scrollTo(0, 0);
    terminal.remark("Press Run to see the output here.");
    terminal.remark(
      `A run may take ${limits.seconds} s and ${limits.memoryMiB} MiB, and print ${limits.outputMiB} MiB.`,
    );
    if (!hasJit) terminal.remark(NEEDS_SERVER);
  }

  private listen(menu: HTMLSelectElement): void {
    const { desk, runner, stages, tabs, manual } = this;
    const buttons: Record<string, () => unknown> = {
      new: () => actions.startNew(desk),
      examples: () => chooseProgram(desk),
      open: () => actions.openChosenFile(desk),
      save: () => actions.save(desk),
      "save-all": () => actions.saveAll(desk),
      share: () => actions.share(desk, this.catalog.hasJit),
      tour: () => startTour({ desk, stages, tabs, manual }),
      reference: () =>
        manual.show(`languages/${desk.blocks ? "roonie-blocks" : desk.draft.mode}.md`),
      "add-blocks": () => actions.addBlocks(desk),
      "edit-text": () => actions.editBlocksAsText(desk),
      "edit-blocks": () => actions.editTextAsBlocks(desk),
      "save-output": () => download("output.txt", runner.terminal.text),
      "save-text": () => actions.saveBlocksAsText(desk),
      run: () => runner.run(desk.program, byId<HTMLSelectElement>("backend").value as Backend),
      stop: () => runner.stop(),
      compare: () => (this.catalog.hasJit ? runner.compare(desk.program) : notify(NEEDS_SERVER)),
      step: () => runner.record(desk.program),
      "dialog-close": closeDialog,
    };
    for (const [id, action] of Object.entries(buttons)) {
      byId(id).addEventListener("click", () => {
        dismissNotice();
        desk.catchUp();
        byId(id).classList.add("busy");
        attempt(action, () => byId(id).classList.remove("busy"));
      });
    }
    menu.addEventListener("change", () => {
      dismissNotice();
      attempt(() => desk.resume(menu.value, true));
    });
    const name = byId<HTMLInputElement>("name");
    name.addEventListener("change", () => desk.rename(name.value));
    onDroppedFiles((files) => {
      dismissNotice();
      closeDialog();
      attempt(() => actions.openFiles(desk, files));
    });
    // This listener captures, since the editor and the terminal would otherwise take these keys.
    const shortcuts = (event: KeyboardEvent): void => {
      const id = { enter: "run", s: "save" }[event.key.toLowerCase()];
      if (!id || !(event.ctrlKey || event.metaKey) || event.altKey) return;
      event.preventDefault();
      event.stopPropagation();
      if (byId<HTMLDialogElement>("dialog").open) return;
      desk.rename(name.value);
      byId(id).click();
    };
    addEventListener("keydown", shortcuts, { capture: true });
    addEventListener("hashchange", () => attempt(() => actions.followLink(desk)));
    addEventListener("beforeunload", (event) => hasUnsaved() && event.preventDefault());
    addEventListener("pagehide", () => {
      desk.catchUp();
      desk.storage.release();
      runner.stop();
    });
  }

  private analyse(program: Program): void {
    this.stepper.clear();
    this.desk.light(null);
    this.refresh(program);
  }

  /** Asks the compiler again for the colours, the errors and the visible stage. */
  private refresh(program: Program): void {
    this.stages.refresh(this.tabs.selected, program, CHECK_PAUSE_MS);
    this.colouring.schedule(COLOUR_PAUSE_MS, async (signal) => {
      try {
        this.desk.editor.colour(await ask("highlight", program, signal));
      } catch (error) {
        // The check below meets any other failure too, and reports it.
        if (error instanceof Outage && !signal.aborted) this.awaitCompiler(error);
      }
    });
    this.check(program, CHECK_PAUSE_MS);
  }

  private check(program: Program, pauseMs: number): void {
    this.checking.schedule(pauseMs, async (signal) => {
      try {
        this.desk.showProblems(program.text.trim() ? await ask("check", program, signal) : []);
      } catch (error) {
        if (signal.aborted) return;
        if (error instanceof Rejection) this.showFailure(error.failure);
        else if (error instanceof Outage) this.awaitCompiler(error);
        else notify(messageOf(error));
      }
    });
  }

  private showFailure(failure: Failure): Failure {
    // A check that is still to come would wipe the mark of a run-time error.
    this.checking.cancel();
    const problems = this.desk.explained(failure);
    this.desk.showProblems(problems);
    return problems === failure.problems ? failure : { ...failure, problems, report: "" };
  }

  /** Once the compiler answers again, everything that failed meanwhile is asked again. */
  private awaitCompiler(outage: Outage): void {
    notify(outage.message);
    const retry = (): void =>
      this.reconnecting.schedule(RETRY_MS, async (signal) => {
        const isBack = await ask("catalog", {}, signal).then(Boolean, () => false);
        if (signal.aborted) return;
        if (!isBack) return retry();
        dismissNotice();
        this.refresh(this.desk.program);
      });
    retry();
  }

  private showPane(): void {
    this.stages.refresh(this.tabs.selected, this.desk.program, 0);
    if (this.tabs.selected === "stepper") this.stepper.draw();
    else this.desk.light(null);
  }

  /** On a narrow screen the results are below the editor. */
  private showResults(pane: string): void {
    this.tabs.select(pane);
    byId("results").scrollIntoView({ block: "nearest" });
  }

  private isCurrent({ language, text }: Program): boolean {
    return language === this.desk.program.language && text === this.desk.program.text;
  }
}

byId("dismiss").addEventListener("click", dismissNotice);
attempt(async () => new Playground(await reachCompiler()).start());
