// The lessons, and how far the user has come.

import { byId, fill, make } from "./dom";
import { titled } from "./gallery";
import type { Catalogue } from "./protocol";
import * as storage from "./storage";

type Lessons = Catalogue["lessons"];

/** By name, so that progress outlasts a change in the order of the lessons. */
export function idOf(lesson: Lessons[number]): string {
  return `lesson/${lesson.name}`;
}

export function firstUndone(lessons: Lessons): number {
  return Math.max(0, lessons.findIndex((lesson) => !storage.load(idOf(lesson))?.isDone));
}

export function showLesson(lessons: Lessons, index: number, isProved: boolean): void {
  const [lesson, next] = [lessons[index], lessons[index + 1]];
  byId("moral").hidden = !isProved;
  if (!lesson) {
    for (const id of ["lessons", "teaching"]) fill(byId(id));
    return;
  }
  byId("lessons").replaceChildren(
    ...lessons.map((each, n) => {
      const isDone = storage.load(idOf(each))?.isDone;
      const title = titled(each.name) + (isDone ? ", done" : "");
      const look = { className: isDone ? "done" : "", ariaCurrent: n === index ? "page" : null };
      return make("a", { href: `#lesson=${n + 1}`, title, ...look }, String(n + 1));
    }),
  );
  fill(byId("teaching"), lesson.teaching, lesson.task);
  const onward = next
    ? make("a", { href: `#lesson=${index + 2}` }, `Next lesson: ${titled(next.name)}`)
    : make("a", { href: "#gallery" }, "On to the worked sessions");
  fill(byId("moral"), lesson.moral).append(make("p", {}, onward));
}
