// Has the service worker keep a page's files, so that it opens with no link.

/** Without a certificate that the device trusts there is no service worker, and the page opens only with a link. */
export async function install(scope: "/field" | "/board" | "/dispatch"): Promise<void> {
  await navigator.serviceWorker?.register("/field-worker.js", { scope }).catch(() => {});
  (await navigator.serviceWorker?.ready)?.active?.postMessage("fetch the barcode reader");
}
