// Prints the module's size, and the time from picking a file to seeing its trace. Arguments are files to time.

import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { launch, pick } from "./browser.js";
import { print } from "./images.js";
import { DIST, serve } from "./server.js";

/** Visits for each file. Each has a new cache, so that it runs code that the browser has not yet optimised. */
const VISITS = 3;
/** A4 at 300 dpi, with margins of 20 mm. */
const A4 = { width: 2480, height: 3508, margin: 236 };

const module = await readFile(new URL("pkg/inkcurve_bg.wasm", DIST));
const sizes = [module, gzipSync(module, { level: 9 }), brotliCompressSync(module)];
const [plain, gzip, brotli] = sizes.map(({ length }) => (length / 1e6).toFixed(2));
console.log(`Module: ${plain} MB, ${gzip} MB with gzip, ${brotli} MB with Brotli`);

const paths = process.argv.slice(2);
const files = paths.length
  ? await Promise.all(paths.map(async (path) => ({ name: basename(path), content: await readFile(path) })))
  : [false, true].map((grey) => ({ name: `A4 print, ${grey ? "grey" : "1-bit"}`, content: print({ ...A4, grey }) }));

const [server, browser] = await Promise.all([serve(0), launch()]);
for (const { name, content } of files) {
  const [times, outcomes] = [/** @type {number[]} */ ([]), new Set()];
  for (let visit = 0; visit < VISITS; visit++) {
    const page = await browser.newPage();
    page.setDefaultTimeout(0);
    await page.goto(server.url, { waitUntil: "networkidle" });
    await page.evaluate(markChanges);
    await pick(page, name, content);
    times.push(await page.evaluate(() => performance.measure("trace", "picked", "changed").duration));
    outcomes.add(`${await page.textContent("#status")}${await page.textContent("#error")}`);
    await page.close();
  }
  console.log(`${name}: ${times.map((time) => (time / 1000).toFixed(2)).join(", ")} s (${[...outcomes].join("; ")})`);
}
await browser.close();
server.close();

/** Runs in the page, so that the time to send it the file does not count. The last change is the finished picture. */
function markChanges() {
  document.addEventListener("change", () => performance.mark("picked"), { capture: true });
  const observer = new MutationObserver(() => performance.mark("changed"));
  observer.observe(document.body, { subtree: true, attributeFilter: ["aria-busy"] });
}
