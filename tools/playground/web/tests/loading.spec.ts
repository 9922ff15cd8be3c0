// The page while it loads, and once its host is out of reach.

import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { expect, Playground, test } from "./fixtures";
import { SITE, startFileServer, startServer } from "./hosts";

test.use({ serviceWorkers: "allow" });

async function useEverything(lamb) {
  await lamb.press("Reference");
  await expect(lamb.page.getByRole("dialog")).toContainText("Grammar");
  await lamb.press("Close");
  await lamb.press("Tour");
  await lamb.press("End the tour");
  await lamb.choose("blocks");
  await lamb.press("Run");
  await expect(lamb.screen()).toContainText("Lift-off!");
  await lamb.choose("lambdish");
}

/** Waits until a service worker has stored a page that has this in it, and no older one is left. */
const isKept = (page, text) =>
  expect
    .poll(() =>
      page.evaluate(async () => {
        const isReady = navigator.serviceWorker.controller && (await caches.keys()).length === 1;
        return isReady ? ((await (await caches.match("index.html"))?.text()) ?? "") : "";
      }),
    )
    .toContain(text);

test("while the compiler downloads, the page shows how far and offers no button @site", async ({
  page,
}) => {
  const host = await startFileServer();
  const goOn = host.stallHalfWay(/\.wasm$/);
  await page.goto(host.url);
  await expect(page.locator("#status")).toHaveText(/Downloading the compiler… (4\d|50)%/);
  for (const part of ["#run", "#examples", "#mode", "[role=tab]"])
    await expect(page.locator(part).first()).toBeDisabled();
  goOn();
  await new Playground(page).ready();
  await expect(page.locator("#run")).toBeEnabled();
  host.close();
});

test("a download that fails is tried again @site", async ({ page, server }) => {
  await page.route(/\.wasm$/, (route) => route.abort(), { times: 1 });
  await page.goto(server.url);
  const lamb = new Playground(page);
  await expect(lamb.notice()).toContainText("It will keep trying");
  await lamb.ready();
  await expect(lamb.notice()).toBeHidden();
});

test.describe("with no service worker, as on a host without HTTPS", () => {
  test.use({ serviceWorkers: "block" });

  test("an open page needs its host no more @site", async ({ page }) => {
    const host = await startFileServer();
    const lamb = new Playground(page);
    await page.goto(host.url);
    await lamb.ready();
    host.close();
    await useEverything(lamb);
  });
});

test("the site opens offline, in the latest version that was loaded @site @offline", async ({
  page,
}) => {
  const folder = test.info().outputPath("site");
  cpSync(SITE, folder, { recursive: true });
  let host = await startFileServer(folder);
  const lamb = new Playground(page);
  const reload = async () => {
    await page.reload();
    await lamb.ready();
  };
  await page.goto(host.url);
  await isKept(page, "lamb playground");
  host.close();
  await reload();
  await useEverything(lamb);

  // In a new deployment the files have new names, and the old ones are gone.
  const rename = (text) => text.replace(/\b(index|worker|lamb_wasm)-(?=[\w-]{8}\.)/g, "$1-2-");
  for (const name of readdirSync(folder, { recursive: true }).filter((it) => /\.\w+$/.test(it))) {
    const path = `${folder}/${name}`;
    if (/\.(js|html)$/.test(name))
      writeFileSync(path, rename(readFileSync(path, "utf8")).replace('VERSION = "', "$&2"));
    renameSync(path, `${folder}/${rename(name)}`);
  }
  host = await startFileServer(folder, new URL(host.url).port);
  await useEverything(lamb);
  await reload();
  await isKept(page, "index-2-");
  host.close();
  await reload();
  await expect(page.locator("script")).toHaveAttribute("src", /index-2-/);
  await useEverything(lamb);
});

test("with the server down, the blocks open and the manual says what is wrong @serve", async ({
  page,
}) => {
  let server = await startServer();
  const lamb = new Playground(page);
  await page.goto(server.url);
  await lamb.ready();
  server.close();
  await expect.poll(() => server.child.signalCode).not.toBeNull();
  for (const button of ["Tour", "Reference"]) {
    await lamb.press(button);
    await expect(lamb.notice()).toContainText("Is lamb serve still running?");
  }
  await lamb.choose("blocks");
  await expect(page.locator(".blocklySvg .main")).toBeVisible();
  server = await startServer([], process.env, new URL(server.url).port);
  await lamb.choose("lambdish");
  await useEverything(lamb);
  server.close();
});
