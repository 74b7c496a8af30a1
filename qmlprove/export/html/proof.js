"use strict";
// The keys only move the focus and open details. The styles do the rest, so Tab works without them.

const follows = (first, second) =>
  first.compareDocumentPosition(second) & Node.DOCUMENT_POSITION_FOLLOWING;

function move(selector, here, forward) {
  const steps = [...document.querySelectorAll(selector)].filter(
    (step) => !step.closest("details:not([open])"),
  );
  if (!here) return steps.find((step) => step.getBoundingClientRect().top >= 0);
  return forward
    ? steps.find((step) => follows(here, step))
    : steps.findLast((step) => follows(step, here));
}

function open(here) {
  const axioms = here?.querySelector("details");
  if (axioms) axioms.open = true;
  return axioms?.querySelector(".step") ?? here;
}

function close(here) {
  const axioms = here?.querySelector("details[open]") ?? here?.closest("details");
  if (axioms) axioms.open = false;
  return axioms?.closest(".step");
}

const FIRST_STEPS = "section > .chain > .step:not(.step ~ .step)";
const ACTIONS = {
  ArrowDown: (here) => move(".step", here, true),
  ArrowUp: (here) => here && move(".step", here, false),
  ArrowRight: open,
  ArrowLeft: close,
  n: (here) => move(FIRST_STEPS, here, true),
  p: (here) => move(FIRST_STEPS, here?.closest("section"), false),
};

document.querySelector(".keys").hidden = !document.querySelector(".step");
document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (event.key === "Escape") document.activeElement.blur();
  const target = ACTIONS[event.key]?.(document.activeElement.closest(".step"));
  if (!target) return;
  event.preventDefault();
  target.focus({ preventScroll: true });
  target.scrollIntoView({ block: "nearest" });
});
