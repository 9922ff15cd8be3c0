// The tour. Its steps are the numbered sections of the manual's `tour.md`, whose listings say which
// pane each one is about.

import type { MarkedToken, Token } from "marked";

import { button, byId, element } from "../dom";
import { rendered } from "./markdown";
import { linksFrom, readPage } from "./pages";

const PAGE = "tour.md";

export interface Guide {
  open(language: string, text: string): Promise<void>;
  /** `stage` is one of `lamb emit`, or empty for the terminal. */
  show(stage: string, pass: string): void;
}

interface Section {
  title: string;
  prose: Token[];
  listings: { info: string; text: string }[];
}

export async function startTour(guide: Guide): Promise<void> {
  const sections: Section[] = [];
  for (const token of (await readPage(PAGE)) as MarkedToken[]) {
    if (token.type === "heading") sections.push({ title: token.text, prose: [], listings: [] });
    else if (token.type === "code")
      sections.at(-1)?.listings.push({ info: token.lang ?? "", text: token.text });
    else sections.at(-1)?.prose.push(token);
  }
  const steps = sections.filter(({ title }) => /^\d/.test(title));
  const link = linksFrom(PAGE);
  const languages = sections.find(({ title }) => title === "The languages")?.prose ?? [];
  const footer = element("footer", {}, [
    ...rendered(languages, link),
    link(`${PAGE}#glossary`, ["Glossary"]),
  ]);

  const panel = byId("tour-panel");
  const words = element("div", { "aria-live": "polite" });
  let current = 0;
  const go = (index: number): void => {
    const step = steps[index];
    if (!step) return;
    current = index;
    back.ariaDisabled = String(index === 0);
    next.ariaDisabled = String(index === steps.length - 1);
    const title = element("h2", {}, [step.title, element("small", {}, [` of ${steps.length}`])]);
    words.replaceChildren(title, ...rendered(step.prose, link));
    const [, stage = "", pass = ""] =
      /emit (\w+)(?: --after (\w+))?/.exec(step.listings.at(-1)?.info ?? "") ?? [];
    guide.show(stage, pass);
  };
  const back = button("Previous", () => go(current - 1));
  const next = button("Next", () => go(current + 1));
  const leave = button("End the tour", () => (panel.hidden = true));
  next.classList.add("primary");

  const [program] = steps[0]?.listings ?? [];
  if (program) await guide.open(program.info, `${program.text}\n`);
  panel.replaceChildren(words, element("div", { class: "controls" }, [back, next, leave]), footer);
  panel.hidden = false;
  go(0);
  next.focus();
}
