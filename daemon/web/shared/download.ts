// Saves a sheet. A plain link would not say which page's session to use.
import { pageHeaders } from "./http";

export async function download(path: string): Promise<void> {
  const response = await fetch(path, { headers: pageHeaders });
  if (!response.ok) throw new Error((await response.json()).detail);
  const name = /filename="(.*)"/.exec(response.headers.get("Content-Disposition") ?? "")?.[1] ?? "";
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
