// Puts the parts of the page together.

import "./styles/page.css";
import "./styles/editors.css";
import "./styles/panes.css";

import { byId } from "./dom";
import { attempt, closeDialog, dismissNotice, messageOf, notify } from "./notices";
import { QuadList } from "./panes/quads";
import { Stages } from "./panes/stages";
import { Stepper } from "./panes/stepper";
import type { Backend, Catalog, Program } from "./protocol";
import { Runner } from "./runner";
import { ask, Latest, Rejection } from "./server";
import { Tabs } from "./tabs";
import * as actions from "./work/actions";
import { Desk } from "./work/desk";
import { BLOCKS } from "./work/draft";

/** Colours should keep up with typing. Errors should wait for a pause in it. */
const [COLOUR_PAUSE_MS, CHECK_PAUSE_MS] = [15, 400];

class Playground {
  private readonly desk: Desk;
  private readonly stepper: Stepper;
  private readonly quads = new QuadList((quad) => this.desk.light(quad));
  private readonly stages = new Stages(this.quads);
  private readonly tabs = new Tabs(byId("tabs"), () => this.showPane());
  private readonly colouring = new Latest();
  private readonly checking = new Latest();
  private readonly runner = new Runner({
    needsTerminal: () => this.showResults("output"),
    failed: (program, { problems }) => {
      if (!this.isCurrent(program)) return;
      // A check that is still to come would wipe the mark of a run-time error.
      this.checking.cancel();
      this.desk.showProblems(problems);
    },
    recorded: (program, recorded) => {
      if (!this.isCurrent(program)) return;
      this.showResults("stepper");
      this.stepper.load(recorded);
    },
  });

  constructor(private readonly catalog: Catalog) {
    this.desk = new Desk(catalog, {
      changed: (program) => this.analyse(program),
      pointed: (line) => this.quads.showLine(line),
    });
    this.stepper = new Stepper(
      byId("stepper"),
      catalog.limits.steps,
      () => byId("step").click(),
      (quad) => this.desk.light(quad),
    );
  }

  async start(): Promise<void> {
    const { desk, catalog } = this;
    const menu = byId<HTMLSelectElement>("mode");
    menu.append(
      ...catalog.languages.map(({ id, name }) => new Option(name, id)),
      new Option("Roonie with blocks", BLOCKS),
    );
    this.tabs.select("output");
    const { seconds, memoryMiB, outputMiB } = catalog.limits;
    this.runner.terminal.remark("Press Run to see the output here.");
    // A terminal breaks lines in the middle of words, so these are short enough for a phone.
    this.runner.terminal.remark(`A run may take ${seconds} s and ${memoryMiB} MiB,`);
    this.runner.terminal.remark(`and print ${outputMiB} MiB.`);
    this.listen(menu);
    const { mode } = desk.storage;
    await desk.resume(desk.hasMode(mode) ? mode : menu.value);
    await actions.followLink(desk);
  }

  private listen(menu: HTMLSelectElement): void {
    const { desk, runner } = this;
    const buttons: Record<string, () => unknown> = {
      examples: () => actions.chooseExample(desk),
      open: () => actions.openFile(desk),
      save: () => actions.save(desk),
      share: () => actions.share(desk),
      "add-blocks": () => actions.addBlocks(desk),
      "edit-text": () => actions.editBlocksAsText(desk),
      "save-text": () => actions.saveBlocksAsText(desk),
      run: () => runner.run(desk.program, byId<HTMLSelectElement>("backend").value as Backend),
      stop: () => runner.stop(),
      compare: () => runner.compare(desk.program),
      step: () => runner.record(desk.program),
      "dialog-close": closeDialog,
    };
    for (const [id, action] of Object.entries(buttons)) {
      byId(id).addEventListener("click", () => {
        dismissNotice();
        desk.catchUp();
        attempt(action);
      });
    }
    menu.addEventListener("change", () => {
      dismissNotice();
      attempt(() => desk.resume(menu.value));
    });
    // It goes first, since the editor and the terminal have their own uses for these keys.
    const shortcuts = (event: KeyboardEvent): void => {
      const id = { Enter: "run", s: "save" }[event.key];
      if (!id || !(event.ctrlKey || event.metaKey) || event.altKey) return;
      event.preventDefault();
      event.stopPropagation();
      byId(id).click();
    };
    addEventListener("keydown", shortcuts, { capture: true });
    addEventListener("hashchange", () => attempt(() => actions.followLink(desk)));
    addEventListener("pagehide", () => {
      desk.catchUp();
      runner.stop();
    });
  }

  private analyse(program: Program): void {
    this.stepper.clear();
    this.desk.light(null);
    this.stages.refresh(this.tabs.selected, program, CHECK_PAUSE_MS);
    this.colouring.schedule(COLOUR_PAUSE_MS, async (signal) => {
      // If this fails, so does the check, which says why.
      const tokens = await ask("highlight", program, signal).catch(() => null);
      if (tokens) this.desk.editor.colour(tokens);
    });
    this.checking.schedule(CHECK_PAUSE_MS, async (signal) => {
      try {
        this.desk.showProblems(program.text.trim() ? await ask("check", program, signal) : []);
      } catch (error) {
        if (signal.aborted) return;
        if (error instanceof Rejection) this.desk.showProblems(error.failure.problems);
        else notify(messageOf(error));
      }
    });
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
attempt(async () => new Playground(await ask("catalog", {})).start());
