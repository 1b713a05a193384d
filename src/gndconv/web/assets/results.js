// Keep the result in step with the input.

import { ask, byId, documentOf, sentence } from "./common.js";
import * as editor from "./editor.js";

const PAUSE_IN_TYPING = 150;

let timer;
let isAsking = false;
let isStale = false;

export function updateSoon() {
  clearTimeout(timer);
  timer = setTimeout(update, PAUSE_IN_TYPING);
}

/** One request at a time, so that answers keep their order and a slow server gets no queue. */
export async function update() {
  clearTimeout(timer);
  isStale = true;
  if (isAsking) return;
  isAsking = true;
  byId("results").ariaBusy = "true";
  try {
    while (isStale) {
      isStale = false;
      await fetchResults();
    }
  } finally {
    isAsking = false;
    byId("results").ariaBusy = "false";
  }
}

async function fetchResults() {
  const body = editor.formData();
  if (!body) {
    const notice = document.createElement("p");
    Object.assign(notice, { id: "fault", className: "notice error" });
    notice.textContent = sentence("tooLarge");
    show([notice]);
    return;
  }
  const response = await ask(byId("form").dataset.results, { method: "POST", body });
  if (response) show((await documentOf(response)).body.childNodes);
}

function show(nodes) {
  byId("results").replaceChildren(...nodes);
  editor.markFindings();
  followCaret();
  // A screen reader is told the outcome when it changes, not the whole table at every key.
  const outcome = document.querySelector("#fault, #summary")?.innerText ?? "";
  if (byId("spoken").textContent !== outcome) byId("spoken").textContent = outcome;
}

/** Highlight the field that is being typed, and keep it in sight if it is beside the editor. */
export function followCaret() {
  document.querySelector(".field.current")?.classList.remove("current");
  if (document.activeElement !== byId("text")) return;
  const field = document.querySelector(`.field[data-line="${editor.caretLine()}"]`);
  field?.classList.add("current");
  const isBeside = getComputedStyle(document.querySelector(".input")).position === "sticky";
  if (isBeside) field?.scrollIntoView({ block: "nearest" });
}

const lastVisited = new WeakMap();

/** Each click on a total leads to the next finding of its severity. */
export function goToNextFinding(total) {
  const findings = document.querySelectorAll(`.finding.${total.dataset.next}`);
  const at = ((lastVisited.get(total) ?? -1) + 1) % findings.length;
  lastVisited.set(total, at);
  findings[at].focus({ preventScroll: true });
  findings[at].scrollIntoView({ block: "center" });
}
