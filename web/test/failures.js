// Bad files, odd names, failing workers, and other origins.

/** @import { Page } from "playwright-core" */
import assert from "node:assert/strict";
import { pick, settled } from "../tools/browser.js";
import { listen } from "../tools/server.js";
import { SAMPLE, assertSameFile, fixture, openSample, pageTest } from "./support.js";

pageTest("a file's name stays text", async (page) => {
  const name = `../<img src=x onerror="document.title='run'"><b>&amp;.png`;
  await pick(page, name, SAMPLE);
  assert.equal(await page.textContent("#name"), name);
  assert.equal(await page.locator("#report :is(img, b)").count(), 0);
  assert.match(await assertSameFile(page, SAMPLE), /^[^/<>]+\.svg$/);
});

pageTest("a bad file gets plain words, and the next file works", async (page) => {
  /** @type {[Buffer, RegExp][]} */
  const cases = [
    [Buffer.from("Dear reader"), /^This file is not an image/],
    [fixture("raster/jpeg-xl/ink.jxl"), /^JPEG XL cannot be read\. Save the picture as PNG/],
    [Buffer.alloc(0), /^The file is empty\.$/],
    [SAMPLE.subarray(0, SAMPLE.length / 2), /^The file is damaged/],
    [Buffer.from("P4 16000 10000\n\0"), /16000 × 10000 .* 150 million/],
  ];
  await openSample(page);
  for (const [content, expected] of cases) {
    await pick(page, "bad.png", content);
    const message = await page.innerText("#error");
    assert.match(message, expected);
    assert.doesNotMatch(message, /--/);
    assert.ok((await page.isDisabled("[value=svg]")) && (await page.isHidden("#picture")));
  }
  await openSample(page);
  assert.equal(await page.innerText("#error"), "");
  await assertSameFile(page, SAMPLE);
});

/** Makes the present worker's traces trap or never end. @param {Page} page @param {"trap" | "hang"} fault */
async function breakWorker(page, fault) {
  const url = new URL("pkg/inkcurve.js", page.url()).href;
  for (const worker of page.workers()) {
    await worker.evaluate(
      async ({ url, fault }) => {
        (await import(url)).Page.prototype.trace = () => {
          while (fault === "hang");
          throw new WebAssembly.RuntimeError("unreachable");
        };
      },
      { url, fault },
    );
  }
}

pageTest("a worker that traps is replaced", async (page) => {
  await openSample(page);
  await breakWorker(page, "trap");
  await page.fill("#tolerance", "2");
  await settled(page);
  assert.match(await page.innerText("#error"), /^Tracing stopped unexpectedly/);
  await page.fill("#tolerance", "3");
  await assertSameFile(page, SAMPLE, ["--tolerance", "3"]);
});

pageTest("a long trace neither freezes the page nor delays the next", async (page) => {
  await openSample(page);
  await breakWorker(page, "hang");
  await page.fill("#tolerance", "2");
  const level = await page.innerText("#zoom-level");
  await page.click("#zoom-in");
  assert.notEqual(await page.innerText("#zoom-level"), level);
  assert.equal(await page.innerText("#status"), "Tracing…");
  for (const tolerance of ["0.5", "4", "3"]) await page.fill("#tolerance", tolerance);
  await assertSameFile(page, SAMPLE, ["--tolerance", "3"]);
});

pageTest("a module that does not load is reported", async (page) => {
  await page.route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
  await page.reload();
  await openSample(page);
  assert.match(await page.innerText("#error"), /^The tracer could not be started/);
});

pageTest("neither the page nor its workers can reach another origin", async (page) => {
  let requests = 0;
  const other = await listen(0, (_, response) => response.end(String(++requests)));
  try {
    await openSample(page);
    /** @param {string} url */
    const reach = (url) =>
      fetch(url, { mode: "no-cors" }).then(
        () => "reached",
        () => "refused",
      );
    const inWorkers = page.workers().map((worker) => worker.evaluate(reach, other.url));
    const outcomes = await Promise.all([page.evaluate(reach, other.url), ...inWorkers]);
    assert.deepEqual(outcomes, ["refused", "refused", "refused"]);
    assert.equal(requests, 0);
  } finally {
    other.close();
  }
});
