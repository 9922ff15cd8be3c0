// Several tabs that share one browser's storage.

import type { BrowserContext } from "@playwright/test";

import { expect, Playground, test } from "./fixtures";
import { Random } from "./random";

const MODES = ["lambdish", "luyer"];
const MAX_TABS = 3;
const STEPS = 40;

/** A frozen tab hears nothing of the others, as when a browser puts it to sleep. */
async function openTab(
  context: BrowserContext,
  url: string,
  isFrozen = false,
): Promise<Playground> {
  const tab = new Playground(await context.newPage());
  if (isFrozen)
    await tab.page.addInitScript(() =>
      addEventListener("storage", (event) => event.stopImmediatePropagation()),
    );
  await tab.page.goto(url);
  await tab.ready();
  return tab;
}

async function clear(tab: Playground): Promise<void> {
  await tab.editor().press("Control+a");
  await tab.editor().press("Delete");
}

for (const isFrozen of [false, true]) {
  test(`a tab that is cleared leaves the program of one that is ${isFrozen ? "frozen" : "awake"}`, async ({
    lamb,
    context,
    server,
  }) => {
    const first = await openTab(context, server.url, isFrozen);
    await first.replaceText("+(1, 2)");
    const second = await openTab(context, server.url);
    await expect(second.editor()).toHaveText("+(1, 2)");
    await clear(second);
    await second.page.keyboard.insertText("*(3, 4)");
    await first.page.close();
    await expect.poll(() => lamb.stored()).toEqual(["*(3, 4)", "+(1, 2)"]);
  });
}

test("a tab that is alone edits its program in place, also after a reload", async ({
  lamb,
  page,
}) => {
  for (const text of ["1", "12", "123"]) {
    await lamb.replaceText(text);
    await page.reload();
    await expect(lamb.editor()).toHaveText(text);
  }
  expect(await lamb.stored()).toEqual(["123"]);
});

for (const seed of [1, 2]) {
  test(`no tab removes what another holds, under random edits from seed ${seed}`, async ({
    lamb,
    context,
    server,
  }) => {
    const random = new Random(seed);
    /** What the user has seen each open tab hold in each mode. */
    const held = new Map<Playground, Map<string, string>>();
    /** Programs that were left behind, and that no tab has taken up since. */
    const left = new Set<string>();
    const open = async (): Promise<Playground> => {
      const tab = await openTab(context, server.url, random.below(2) === 0);
      held.set(tab, new Map());
      return tab;
    };
    const modeOf = (tab: Playground): Promise<string> =>
      tab.page.getByLabel("Language").inputValue();
    const isHeld = (text: string): boolean =>
      [...held.values()].some((texts) => [...texts.values()].includes(text));
    const actions: Record<string, (tab: Playground, word: string) => Promise<unknown>> = {
      replace: (tab, word) => tab.replaceText(word),
      append: async (tab, word) => {
        await tab.editor().press("Control+End");
        await tab.page.keyboard.insertText(word);
      },
      clear,
      choose: (tab) => tab.choose(random.pick(MODES)),
      reload: async (tab) => {
        const before = await tab.editor().textContent();
        await tab.page.reload();
        await tab.ready();
        if (before?.startsWith("w")) await expect(tab.editor()).toHaveText(before);
      },
      close: async (tab) => {
        const texts = [...(held.get(tab)?.values() ?? [])];
        held.delete(tab);
        await tab.page.close();
        for (const text of texts.filter((text) => !isHeld(text))) left.add(text);
      },
    };
    const look = async (tab: Playground): Promise<void> => {
      const text = (await tab.editor().textContent()) ?? "";
      const mode = await modeOf(tab);
      // Only the texts that this test typed start with `w`. An example or an empty editor is not
      // saved.
      if (text.startsWith("w")) held.get(tab)?.set(mode, text);
      else held.get(tab)?.delete(mode);
      left.delete(text);
    };

    const history: string[] = [];
    let sharedEdits = 0;
    for (let step = 0; step < STEPS; step++) {
      if (held.size < 2 || (held.size < MAX_TABS && random.below(3) === 0))
        await look(await open());
      const tab = random.pick([...held.keys()]);
      const name = random.pick([...Object.keys(actions), "replace", "append"]);
      const text = held.get(tab)?.get(await modeOf(tab));
      const holders = [...held.values()].filter((texts) => [...texts.values()].includes(text));
      if (holders.length > 1 && ["replace", "append", "clear"].includes(name)) sharedEdits++;
      history.push(`${name} in tab ${[...held.keys()].indexOf(tab)}`);
      await actions[name](tab, `w${step}`);
      if (held.has(tab)) await look(tab);

      // A browser passes a change on to the other tabs a little later.
      for (const other of held.keys())
        await expect
          .poll(async () => String(await other.stored()) === String(await lamb.stored()))
          .toBe(true);
      const wanted = [...left, ...[...held.values()].flatMap((texts) => [...texts.values()])];
      expect(await lamb.stored(), history.join(", ")).toEqual(expect.arrayContaining(wanted));
    }
    expect(sharedEdits).toBeGreaterThan(0);
  });
}

test("a program that is deleted in one tab stays in view in another, until that edits or leaves it", async ({
  lamb,
  context,
  server,
}) => {
  await lamb.replaceText("+(1, 2)");
  const editing = await openTab(context, server.url);
  const reloading = await openTab(context, server.url);
  await lamb.deleteWork("+(1, 2)");
  await expect(editing.notice()).toContainText("deleted in another tab");
  await expect(editing.editor()).toHaveText("+(1, 2)");
  await expect(reloading.notice()).toContainText("deleted in another tab");
  await reloading.page.reload();
  await reloading.ready();
  expect(await reloading.stored()).toEqual([]);
  await editing.editor().press("End");
  await editing.editor().press("3");
  await expect.poll(() => lamb.stored()).toEqual(["+(1, 2)3"]);
});

test("a program is not deleted if another tab has changed it since the list was drawn", async ({
  lamb,
  context,
  server,
}) => {
  const other = await openTab(context, server.url);
  await other.replaceText("+(1, 2)");
  await expect.poll(() => lamb.stored()).toEqual(["+(1, 2)"]);
  await lamb.press("Examples");
  await lamb.press("Delete");
  await other.replaceText("*(3, 4)");
  await expect.poll(() => lamb.stored()).toEqual(["*(3, 4)"]);
  await lamb.press("Delete for good");
  await expect(lamb.page.locator(".work")).toContainText("it is not deleted");
  expect(await lamb.stored()).toEqual(["*(3, 4)"]);
});
