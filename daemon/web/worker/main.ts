// Lets the field page open with no signal, and sends its outbox when the signal returns, even if it is closed.
import { pageHeaders } from "../shared/http";
import { Outbox } from "../shared/outbox";

declare const self: ServiceWorkerGlobalScope;
declare const VERSION: string;
declare const FILES: string[];

const READER = "/static/zxing_reader.wasm";
pageHeaders["Intaked-Page"] = "field";

async function install(): Promise<void> {
  await (await caches.open(VERSION)).addAll(["/field", ...FILES]);
  await self.skipWaiting();
}

async function activate(): Promise<void> {
  for (const name of await caches.keys()) if (name !== VERSION) await caches.delete(name);
  await self.clients.claim();
}

/** The barcode reader is most of the bytes. A poor link must not keep the page from installing, so it comes after. */
async function fetchReader(): Promise<void> {
  const cache = await caches.open(VERSION);
  if (!(await cache.match(READER, { ignoreVary: true }))) await cache.add(READER);
}

async function cached(request: Request): Promise<Response> {
  return (await caches.match(request, { cacheName: VERSION, ignoreSearch: true, ignoreVary: true })) ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("message", (event) => event.waitUntil(fetchReader().catch(() => {})));
self.addEventListener("sync", (event) => (event as ExtendableEvent).waitUntil(new Outbox("field").flush()));
self.addEventListener("fetch", (event) => {
  if (!new URL(event.request.url).pathname.startsWith("/v1/")) event.respondWith(cached(event.request));
});
