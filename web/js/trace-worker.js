// Runs the library on one file, away from the page's thread. It is sent the compiled module, then one request at a time.

/** @import { Job, Original, Reply, Request } from "./types.js" */
/** @import { Drawing, Page } from "../pkg/inkcurve.js" */
import init, { ImageFile } from "../pkg/inkcurve.js";

/** Bytes. The file is held whole in the module's memory, which ends at 4 GB. */
const MAX_FILE = 1e9;
/** Pixels of the original as shown, in all and along a side. Some phones refuse a larger bitmap. */
const [MAX_SHOWN, MAX_SHOWN_SIDE] = [2 ** 24, 2 ** 14];

/** @type {Promise<unknown>} */
let started;
/** @type {ImageFile | undefined} */
let file;
/** @type {{ index: number, page: Page } | undefined} */
let decoded;
/** @type {{ key: string, drawing: Drawing } | undefined} */
let traced;

/** @param {MessageEvent<WebAssembly.Module | Request>} event */
self.onmessage = async ({ data }) => {
  if (data instanceof WebAssembly.Module) {
    started = init({ module_or_path: data });
    return;
  }
  try {
    await started;
    await answer(data);
  } catch (error) {
    // The library's refusals are plain errors. Anything else, such as a trap, leaves the module's memory in doubt.
    if (error instanceof Error && error.name === "Error") {
      reply({ kind: "failure", message: error.message, fatal: false });
    } else {
      console.error(error);
      const message = "Tracing stopped unexpectedly. The file may be damaged, or too large for this browser's memory.";
      reply({ kind: "failure", message, fatal: true });
    }
  }
};

/** @param {Reply} message @param {Uint8Array} [moved] Bytes in the message that need no copy. */
function reply(message, moved) {
  self.postMessage(message, { transfer: moved ? [moved.buffer] : [] });
}

/** @param {Request} request */
async function answer({ job, format, wantsOriginal }) {
  file ??= await open(job.file);
  reply({ kind: "opened", pageCount: file.pageCount });
  const page = decode(file, job.page);
  if (wantsOriginal) {
    const original = picture(page);
    reply({ kind: "original", original }, original.luma);
  }
  const drawing = trace(page, job);
  const bytes = drawing.write(format ?? "json");
  const { objects, symbols, strokes, segments, warnings } = drawing;
  if (format) reply({ kind: "file", bytes }, bytes);
  else reply({ kind: "trace", trace: { json: bytes, objects, symbols, strokes, segments, warnings } }, bytes);
}

/** @param {File} source */
async function open(source) {
  if (source.size > MAX_FILE) {
    throw new Error(`The file is larger than the ${MAX_FILE / 1e9} GB that this page takes. Use the inkcurve program.`);
  }
  const content = await source.arrayBuffer().catch(() => {
    throw new Error("The file could not be read. It may be a folder, or have been moved or changed.");
  });
  return new ImageFile(new Uint8Array(content));
}

/** @param {ImageFile} file @param {number} index */
function decode(file, index) {
  if (decoded?.index !== index) {
    decoded?.page.free();
    // The next call may throw.
    decoded = undefined;
    decoded = { index, page: file.page(index) };
  }
  return decoded.page;
}

/** @param {Page} page @param {Job} job */
function trace(page, job) {
  const key = [job.page, job.tolerance, job.invert, job.centreline, job.share].join();
  if (traced?.key !== key) {
    traced?.drawing.free();
    traced = undefined;
    traced = { key, drawing: page.trace(job.tolerance, job.invert, job.centreline, job.share) };
  }
  return traced.drawing;
}

/** @param {Page} page @returns {Original} */
function picture(page) {
  const { width, height } = page;
  const step = Math.ceil(Math.max(Math.sqrt((width * height) / MAX_SHOWN), Math.max(width, height) / MAX_SHOWN_SIDE));
  return { width, height, dpi: [...page.dpi], step, luma: page.luma(step) };
}
