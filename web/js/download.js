// Hands a file to the browser to save.

/** @import { Job } from "./types.js" */

/** @type {Record<string, string>} */
const TYPES = { svg: "image/svg+xml", dxf: "image/vnd.dxf", pdf: "application/pdf" };
/** Milliseconds for which the content stays available. No event tells when the browser has taken it. */
const LIFETIME = 60_000;

/**
 * The name is that of the job's file, with the page's number if it has several. The browser makes it safe to save.
 * @param {Uint8Array} bytes @param {string} format @param {Job} job @param {boolean} isNumbered
 */
export function download(bytes, format, job, isNumbered) {
  const stem = job.file.name.replace(/\.[^.]*$/, "") || "trace";
  const link = document.createElement("a");
  link.download = `${stem}${isNumbered ? `-${String(job.page + 1).padStart(3, "0")}` : ""}.${format}`;
  link.href = URL.createObjectURL(new Blob([/** @type {BlobPart} */ (bytes)], { type: TYPES[format] }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), LIFETIME);
}
