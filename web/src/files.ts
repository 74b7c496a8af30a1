// Files that come into the page, and the one that leaves it.

import { make } from "./dom";
import type { Engine } from "./engine";
import { base64 } from "./links";
import * as storage from "./storage";

/** The engine has the limit on a file's size. This one only keeps the page from choking first. */
const MOST_BYTES = 32_000_000;

/** The engine decodes it, as the command line would. */
export async function textOf(engine: Engine, name: string, file: Blob): Promise<string> {
  if (file.size > MOST_BYTES) throw new Error("it is too large");
  return engine.ask("read", { name, data: base64(new Uint8Array(await file.arrayBuffer())) });
}

/** The path from the root of this site. */
export function pathOnSite(address: string): string {
  const { origin, pathname } = new URL(address, location.href);
  if (origin !== location.origin) throw new Error("only a file of this same site can be opened");
  return decodeURIComponent(pathname);
}

export async function fetchText(engine: Engine, path: string): Promise<string> {
  const address = location.origin + path.split("/").map(encodeURIComponent).join("/");
  const response = await fetch(address, { cache: "no-cache" });
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return textOf(engine, path, await response.blob());
}

/** A file that a script imports: one that the user has opened, or else the site's. */
export async function imported(engine: Engine, path: string, isOnSite: boolean): Promise<string | undefined> {
  const own = storage.load(`file/${storage.fileName(path)}`)?.text;
  return isOnSite ? fetchText(engine, `/${path}`).catch(() => own) : own;
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download: `${name.replace(/\.\w+$/, "")}.qmlp` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
