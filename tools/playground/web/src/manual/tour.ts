// The tour. Its steps are the numbered sections of the manual's `tour.md`, whose listings say which
// pane each one is about.

import type { MarkedToken, Token } from "marked";

import { button, byId, element } from "../dom";
import { attempt } from "../notices";
import type { Stages } from "../panes/stages";
import type { Tabs } from "../tabs";
import type { Desk } from "../work/desk";
import { rendered } from "./markdown";
import { type Manual, readPage } from "./pages";

const PAGE = "tour.md";
/** The panes that are not named as their stage of `lamb emit` is. */
const PANES: Record<string, string> = { "": "output", cfg: "graph" };

/** The parts of the page that the tour leads through. */
export interface Sights {
  desk: Desk;
  stages: Stages;
  tabs: Tabs;
  manual: Manual;
}

interface Section {
  title: string;
  prose: Token[];
  listings: { info: string; text: string }[];
}

export async function startTour({ desk, stages, tabs, manual }: Sights): Promise<void> {
  const sections = await readSections();
  const steps = sections.filter(({ title }) => /^\d/.test(title));
  const { info: mode = "", text = "" } = steps[0]?.listings[0] ?? {};
  const sample = { ...desk.blank(mode, "tour"), content: `${text}\n` };
  const link = manual.linksFrom(PAGE);
  const languages = sections.find(({ title }) => title === "The languages")?.prose ?? [];
  const footer = element("footer", {}, [
    ...rendered(languages, link),
    link(`${PAGE}#glossary`, ["Glossary"]),
  ]);

  const panel = byId("tour-panel");
  const words = element("div", { "aria-live": "polite" });
  let current = 0;
  const go = async (index: number): Promise<void> => {
    const step = steps[index];
    if (!step) return;
    current = index;
    back.ariaDisabled = String(index === 0);
    next.ariaDisabled = String(index === steps.length - 1);
    const title = element("h2", {}, [
      step.title,
      element("small", {}, [` (${index + 1} of ${steps.length})`]),
    ]);
    words.replaceChildren(title, ...rendered(step.prose, link));
    // The reader may have edited the sample, but any other program is not what the step is about.
    if (desk.draft.name !== sample.name || desk.draft.mode !== mode) await desk.showSample(sample);
    const { info = "", text: excerpt = "" } = step.listings.at(-1) ?? {};
    const [, stage = "", pass = ""] = /emit (\w+)(?: --after (\w+))?/.exec(info) ?? [];
    const pane = PANES[stage] ?? stage;
    tabs.select(pane);
    stages.guide(pane, { pass, excerpt });
    byId(stage ? "results" : "source").scrollIntoView({ block: "start" });
  };
  const end = async (): Promise<void> => {
    panel.hidden = true;
    stages.guide(tabs.selected, null);
    await desk.leaveSample();
  };
  const back = button("Previous", () => attempt(() => go(current - 1)));
  const next = button("Next", () => attempt(() => go(current + 1)));
  const leave = button("End the tour", () => attempt(end));
  next.classList.add("primary");

  await desk.showSample(sample);
  panel.replaceChildren(words, element("div", { class: "controls" }, [back, next, leave]), footer);
  panel.hidden = false;
  await go(0);
  next.focus({ preventScroll: true });
}

async function readSections(): Promise<Section[]> {
  const sections: Section[] = [];
  for (const token of (await readPage(PAGE)) as MarkedToken[]) {
    if (token.type === "heading") sections.push({ title: token.text, prose: [], listings: [] });
    else if (token.type === "code")
      sections.at(-1)?.listings.push({ info: token.lang ?? "", text: token.text });
    else sections.at(-1)?.prose.push(token);
  }
  return sections;
}
