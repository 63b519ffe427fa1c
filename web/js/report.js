// The words about the file and its trace. All are set as text, never as markup.

/** @import { Original, Trace } from "./types.js" */
import { element } from "./dom.js";

/** @param {string} id @param {string} text */
function say(id, text) {
  element(id, HTMLElement).textContent = text;
}

/** @param {number} number @param {string} noun */
function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/** @param {string} status @param {string[]} warnings */
function settle(status, warnings) {
  say("status", status);
  const items = warnings.map((textContent) => Object.assign(document.createElement("li"), { textContent }));
  element("warnings", HTMLElement).replaceChildren(...items);
  element("stage", HTMLElement).ariaBusy = "false";
}

/** @param {File} file */
export function opening(file) {
  Object.assign(element("name", HTMLElement), { textContent: file.name, title: file.name });
  say("size", "");
  settle("", []);
}

/** The warnings stay until the trace ends, or the controls would move under the pointer. */
export function tracing() {
  say("status", "Tracing…");
  say("error", "");
  element("stage", HTMLElement).ariaBusy = "true";
}

/** @param {Original} original */
export function decoded({ width, height, dpi }) {
  const resolution = [...new Set(dpi.map(Math.round))].join(" × ");
  say("size", `${width} × ${height} pixels${resolution && ` at ${resolution} dpi`}`);
}

/** @param {Trace} trace */
export function traced({ objects, symbols, strokes, segments, warnings }) {
  const parts = [count(segments, "segment")];
  if (objects || !strokes) parts.unshift(count(objects, "shape"));
  if (symbols) parts.push(count(symbols, "recurring outline"));
  if (strokes) parts.unshift(count(strokes, "stroke"));
  settle(parts.join(", "), warnings);
}

/** @param {string} message @param {boolean} isDecoded Whether the size that is shown belongs to the failed page. */
export function failed(message, isDecoded) {
  if (!isDecoded) say("size", "");
  settle("", []);
  complain(message);
}

/** Tells of a mishap that leaves the trace as it is. @param {string} message */
export function complain(message) {
  say("error", message);
}
