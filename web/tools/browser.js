// Drives the page in the Chromium that $CHROMIUM names.

/** @import { Page } from "playwright-core" */
import { readFile } from "node:fs/promises";
import { chromium } from "playwright-core";

export function launch() {
  return chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
}

/** Waits until a trace has ended and is painted. @param {Page} page */
export async function settled(page) {
  await page.waitForSelector('#stage[aria-busy="false"]:not(:has([aria-busy="true"]))');
}

/** @param {Page} page @param {string} name @param {Buffer} buffer */
export async function pick(page, name, buffer) {
  await page.setInputFiles("#picker", { name, buffer, mimeType: "application/octet-stream" });
  await settled(page);
}

/** @param {Page} page @param {string} format @param {() => Promise<void>} [start] */
export async function download(page, format, start = () => page.click(`#downloads [value=${format}]`)) {
  const [file] = await Promise.all([page.waitForEvent("download"), start()]);
  return { name: file.suggestedFilename(), content: await readFile(await file.path()) };
}
