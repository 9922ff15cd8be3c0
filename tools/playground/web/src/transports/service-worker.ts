// Keeps the static site's files, so that it opens without a network. The build puts the two constants
// in front of this script. So each deployment is a new script, which browsers install afresh.

declare const VERSION: string;
declare const FILES: string[];

interface Extendable extends Event {
  waitUntil(work: Promise<unknown>): void;
}

interface Fetching extends Event {
  request: Request;
  respondWith(response: Promise<Response>): void;
}

const worker = self as unknown as {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
};
/** A host may have several copies of the site, which share their caches. */
const PREFIX = `lamb ${worker.registration.scope} `;
const CACHE = PREFIX + VERSION;
const PAGE = "index.html";

/** If any file fails, this version is not installed, and the one before stays whole. */
async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  await cache.addAll(FILES.map((file) => new Request(file, { cache: "no-cache" })));
  await worker.skipWaiting();
}

/** A page that is still open needs no old file, since it holds all its code in memory. */
async function activate(): Promise<void> {
  const old = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(old.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** The page comes from the network if it can, so that a new deployment shows at once. */
async function respond(request: Request): Promise<Response> {
  const cache = await caches.open(CACHE);
  const { scope } = worker.registration;
  const isPage = [scope, scope + PAGE].includes(request.url.replace(/[?#].*/, ""));
  const kept = await cache.match(isPage ? PAGE : request, { ignoreVary: true });
  if (!kept) return fetch(request);
  if (!isPage) return kept;
  const fresh = await fetch(request.url, { cache: "no-cache" }).catch(() => kept);
  return fresh.ok && !fresh.redirected ? fresh : kept;
}

addEventListener("install", (event) => (event as Extendable).waitUntil(install()));
addEventListener("activate", (event) => (event as Extendable).waitUntil(activate()));
addEventListener("fetch", (event) => {
  const fetching = event as Fetching;
  fetching.respondWith(respond(fetching.request));
});
