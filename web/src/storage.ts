// The user's scripts, in the browser's local storage. docs/browser.md gives the format.

import { dismiss, notify } from "./dom";

const VERSION = 1;
/** Two courses on one server keep their work apart. */
const PREFIX = `qmlprove ${new URL(".", location.href).pathname} `;

export interface Work {
  /** Its file's name, after the folder in which its imports are looked for. */
  path: string;
  text: string;
  /** The text as it was first opened. */
  original: string;
  cursor: number | null;
  /** The files that it imports, by their paths, for when they cannot be fetched. */
  files: Record<string, string | undefined>;
  /** Whether all of it has ever been proved. */
  isDone: boolean;
}

export function fresh(path: string, text: string): Work {
  return { path, text, original: text, cursor: null, files: {}, isDone: false };
}

export function fileName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** What the browser refused to store. It lasts as long as the page. */
const unsaved = new Map<string, string>();
/** Entries that cannot be read here, and so must not be written over. */
const foreign = new Set<string>();

function stored(id: string): string | null {
  try {
    return unsaved.get(id) ?? localStorage.getItem(PREFIX + id);
  } catch {
    return null;
  }
}

function parsed(json: string | null): Work | null {
  try {
    const { version, ...work } = JSON.parse(json ?? "") as Partial<Work> & { version: unknown };
    const { path, text } = work;
    const isWhole = version === VERSION && typeof path === "string" && typeof text === "string";
    return isWhole ? { ...fresh(path, text), ...work } : null;
  } catch {
    return null;
  }
}

export function load(id: string): Work | null {
  return parsed(stored(id));
}

export function save(id: string, work: Work): void {
  const json = JSON.stringify({ version: VERSION, ...work });
  const isForeign = stored(id) !== null && !load(id);
  unsaved.set(id, json);
  try {
    if (isForeign || foreign.has(id)) {
      foreign.add(id);
      warn("This browser holds a copy that a newer qmlprove wrote, or that is damaged, and it is left alone");
      return;
    }
    localStorage.setItem(PREFIX + id, json);
    unsaved.delete(id);
    if (!unsaved.size) dismiss("storage");
  } catch (error) {
    const isFull = error instanceof DOMException && error.name === "QuotaExceededError";
    warn(`This browser's storage is ${isFull ? "full" : "turned off"}`);
  }
}

function warn(cause: string): void {
  notify("storage", `${cause}. Your work is not being saved: download it before you leave.`);
}

export function remove(id: string): void {
  if (!unsaved.delete(id)) localStorage.removeItem(PREFIX + id);
}

export function ids(): string[] {
  let keys: string[] = [];
  try {
    keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  } catch {
    warn("This browser's storage is turned off");
  }
  return [...new Set([...keys.map((key) => key.slice(PREFIX.length)), ...unsaved.keys()])].sort();
}

/** Stores it as a file of the user's own, beside any other of that name. Gives its id. */
export function keep(work: Work): string {
  const name = fileName(work.path);
  for (let copy = 1; ; copy++) {
    const id = `file/${name}${copy > 1 ? ` (${copy})` : ""}`;
    if (stored(id) === null) save(id, work);
    if (load(id)?.text === work.text) return id;
  }
}

export function onChangeElsewhere(listener: (id: string) => void): void {
  addEventListener("storage", ({ key }) => {
    if (key?.startsWith(PREFIX)) listener(key.slice(PREFIX.length));
  });
}

addEventListener("beforeunload", (event) => {
  if (unsaved.size) event.preventDefault();
});
