// Connects the controls, the tracer and the viewer.

/** @import { Reply, Request } from "./types.js" */
import { element } from "./dom.js";
import { download } from "./download.js";
import { acceptFiles } from "./intake.js";
import { Pager } from "./pager.js";
import * as report from "./report.js";
import { Tracer } from "./tracer.js";
import { Viewer } from "./viewer.js";

const tolerance = element("tolerance", HTMLInputElement);
const downloads = element("downloads", HTMLFieldSetElement);
const tracer = new Tracer(receive);
const viewer = new Viewer();
const pager = new Pager(turnPage);

/** @type {File | undefined} */
let file;
/** Whether the viewer has the chosen page, and not an earlier one. */
let isDecoded = false;

acceptFiles(open, report.complain);
element("settings", HTMLFormElement).addEventListener("input", trace);
element("settings", HTMLFormElement).addEventListener("submit", (event) => event.preventDefault());
for (const button of downloads.querySelectorAll("button")) {
  button.addEventListener("click", () => tracer.write(button.value));
}

/** @param {File} chosen */
function open(chosen) {
  file = chosen;
  pager.reset(1);
  report.opening(file);
  turnPage();
}

function turnPage() {
  isDecoded = false;
  trace();
}

function trace() {
  element("tolerance-value", HTMLElement).textContent = `${tolerance.valueAsNumber.toFixed(1)} px`;
  if (!file) return;
  report.tracing();
  const invert = element("invert", HTMLInputElement).checked;
  const centreline = element("centreline", HTMLInputElement).checked;
  const share = element("share", HTMLInputElement).checked;
  tracer.trace({ file, page: pager.index, tolerance: tolerance.valueAsNumber, invert, centreline, share });
}

/** @param {Reply} reply @param {Request} request */
function receive(reply, { job, format }) {
  if (reply.kind === "opened") {
    if (reply.pageCount !== pager.count) pager.reset(reply.pageCount);
  } else if (reply.kind === "original") {
    isDecoded = true;
    showViewer(true);
    report.decoded(reply.original);
    viewer.showOriginal(reply.original);
  } else if (reply.kind === "trace") {
    downloads.disabled = false;
    report.traced(reply.trace);
    viewer.showTrace(reply.trace.json);
  } else if (reply.kind === "file") {
    if (format) download(reply.bytes, format, job, pager.count > 1);
  } else if (format) {
    report.complain(reply.message);
  } else {
    downloads.disabled = true;
    report.failed(reply.message, isDecoded);
    viewer.showTrace(null);
    showViewer(isDecoded);
  }
}

/** Shows the picture or the invitation, and keeps the keyboard's focus on something visible. @param {boolean} isShown */
function showViewer(isShown) {
  const [welcome, picture, opener] = ["welcome", "viewer", "open"].map((id) => element(id, HTMLElement));
  const losesFocus = (isShown ? [welcome] : [picture, opener]).some((part) => part.contains(document.activeElement));
  welcome.hidden = isShown;
  picture.hidden = opener.hidden = !isShown;
  if (losesFocus) element(isShown ? "picture" : "choose", HTMLElement).focus({ preventScroll: true });
}
