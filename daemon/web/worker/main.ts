// Lets a page open with no link, and sends the field page's outbox when the signal returns, even if that page
// is closed. Each page registers it for itself, under the name by which phones have it installed.
import { pageHeaders } from "../shared/http";
import { Outbox } from "../shared/outbox";

declare const self: ServiceWorkerGlobalScope;
declare const VERSION: string;
declare const FILES: Record<string, string[]>;

const READER = "/static/zxing_reader.wasm";
const PAGE = new URL(self.registration.scope).pathname.slice(1);
/** Each page is upgraded when it is next opened, so each has a cache of its own. */
const CACHE = `${PAGE} ${VERSION}`;
pageHeaders["Intaked-Page"] = PAGE;

/** Release 0.1.0 named the field page's cache by its version alone. */
const isOurs = (name: string): boolean => (name.includes(" ") ? name.split(" ")[0] : "field") === PAGE;

/** Where the browser can, it sends the API's requests past this worker, which would only delay them. */
async function standAside(event: ExtendableEvent & { addRoutes?(route: object): Promise<void> }): Promise<void> {
  await event.addRoutes?.({ condition: { urlPattern: "/v1/*" }, source: "network" });
}

async function install(event: ExtendableEvent): Promise<void> {
  await standAside(event).catch(() => {});
  await (await caches.open(CACHE)).addAll([`/${PAGE}`, ...(FILES[PAGE] ?? [])]);
  await self.skipWaiting();
}

async function activate(): Promise<void> {
  for (const name of await caches.keys()) if (name !== CACHE && isOurs(name)) await caches.delete(name);
  await self.clients.claim();
}

/** The barcode reader is most of the bytes. A poor link must not keep the page from installing, so it comes after. */
async function fetchReader(): Promise<void> {
  const cache = await caches.open(CACHE);
  if (!(await cache.match(READER, { ignoreVary: true }))) await cache.add(READER);
}

async function cached(request: Request): Promise<Response> {
  return (await caches.match(request, { cacheName: CACHE, ignoreSearch: true, ignoreVary: true })) ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(install(event)));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("message", (event) => event.waitUntil(fetchReader().catch(() => {})));
self.addEventListener("sync", (event) => (event as ExtendableEvent).waitUntil(new Outbox("field").flush()));
self.addEventListener("fetch", (event) => {
  if (!new URL(event.request.url).pathname.startsWith("/v1/")) event.respondWith(cached(event.request));
});
