// A script in the fragment of a link, which no server ever sees. docs/browser.md gives the format.

import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";

const VERSION = "1";
const MOST_BYTES = 1_000_000;

export function base64(bytes: Uint8Array): string {
  return btoa(strFromU8(bytes, true));
}

export function linkTo(name: string, text: string): string {
  const packed = base64(deflateSync(strToU8(`${name}\n${text}`), { level: 9 }));
  const safe = packed.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `${new URL(".", location.href).href}#script=${VERSION}.${safe}`;
}

export function scriptIn(fragment: string): { name: string; text: string } {
  const [version, packed = ""] = fragment.split(".");
  if (version !== VERSION) throw new Error("This link was made by a newer qmlprove, or is damaged.");
  let bytes;
  try {
    const deflated = strToU8(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), true);
    bytes = inflateSync(deflated, { out: new Uint8Array(MOST_BYTES + 1) });
  } catch {
    throw new Error("This link is damaged. It may have been cut short when it was copied.");
  }
  if (bytes.length > MOST_BYTES) throw new Error("The script in this link is too long. Send the file.");
  const [name = "", ...lines] = strFromU8(bytes).split("\n");
  if (!lines.length) throw new Error("This link holds no script.");
  return { name, text: lines.join("\n") };
}
