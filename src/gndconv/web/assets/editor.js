// The input: text with numbered lines, or a file that is held as it is.

import { byId, sentence, tell } from "./common.js";

const MAX_EDITED_BYTES = 300_000;
const MAX_NUMBERED_LINES = 5000;
const CONTROL_CHARACTER = /[\x00-\x08\x0e-\x1f]/;

let heldFile = null;

export const isEmpty = () => !heldFile && !byId("text").value.trim();

/** The form's fields, or null if the input is too large to send. */
export function formData() {
  const form = byId("form");
  const size = (heldFile ?? new Blob([byId("text").value])).size;
  if (size > Number(form.dataset.maxSize)) return null;
  const data = new FormData(form);
  data.delete("file");
  if (heldFile) data.set("file", heldFile, "input");
  return data;
}

export function setText(text) {
  heldFile = null;
  byId("text").value = text;
  byId("editor").scrollTop = 0;
  draw();
}

export async function openFiles(files) {
  const [file] = files;
  if (files.length > 1) tell(sentence("oneFile"), "warning");
  const text = await editableText(file);
  setText(text ?? "");
  if (text === null) heldFile = file;
  draw();
}

/** Null for a file that a text area would damage, or that would make it slow. */
async function editableText(file) {
  if (file.size > MAX_EDITED_BYTES) return null;
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(await file.arrayBuffer());
    return CONTROL_CHARACTER.test(text) ? null : text;
  } catch {
    return null; // not UTF-8: the server tells the encoding
  }
}

export function draw() {
  byId("held").hidden = !heldFile;
  byId("text").parentElement.hidden = Boolean(heldFile);
  byId("held-name").textContent = heldFile?.name ?? "";
  copyLines();
}

/** Keep the unseen copy behind the text area in step with it; page.css says what it is for. */
function copyLines() {
  const text = byId("text").value;
  const copy = byId("lines");
  let lines = text && text.length <= MAX_EDITED_BYTES ? text.split("\n") : [];
  if (lines.length > MAX_NUMBERED_LINES) lines = [];
  const elements = [...copy.children];
  for (const spare of elements.slice(lines.length)) spare.remove();
  lines.forEach((line, at) => {
    const element = elements[at] ?? copy.appendChild(document.createElement("div"));
    if (element.dataset.text !== line) element.dataset.text = line;
  });
}

/** Colour each line by its gravest finding. */
export function markFindings() {
  const lines = [...byId("lines").children];
  for (const line of lines) line.removeAttribute("class");
  for (const severity of ["info", "warning", "error"]) {
    for (const finding of document.querySelectorAll(`.finding.${severity}`)) {
      lines[finding.dataset.line - 1]?.setAttribute("class", severity);
    }
  }
}

export function caretLine() {
  const { value, selectionStart } = byId("text");
  return value.slice(0, selectionStart).split("\n").length;
}

export function goToLine(number) {
  if (heldFile) return;
  const text = byId("text");
  const end = text.value.split("\n", number).join("\n").length;
  text.setSelectionRange(end, end);
  text.focus({ preventScroll: true });
  byId("lines").children[number - 1]?.scrollIntoView({ block: "nearest" });
}
