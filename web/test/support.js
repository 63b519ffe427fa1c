// What the tests share: a fresh page for each, and the command line to compare with.

/** @import { BrowserContextOptions, Page } from "playwright-core" */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { download, launch, settled } from "../tools/browser.js";
import { serve } from "../tools/server.js";

const [server, browser] = await Promise.all([serve(0), launch()]);
after(async () => {
  await browser.close();
  server.close();
});

/**
 * A test that also fails if the page throws, or asks another origin for anything.
 * @param {string} name @param {(page: Page) => Promise<void>} body @param {BrowserContextOptions} [options]
 */
export function pageTest(name, body, options) {
  test(name, async (context) => {
    const page = await browser.newPage(options);
    context.after(() => page.close());
    /** @type {string[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.context().on("request", (request) => {
      const isOwn =
        request
          .url()
          .replace(/^blob:/, "")
          .startsWith(server.url) && request.method() === "GET";
      if (!isOwn) faults.push(`${request.method()} ${request.url()}`);
    });
    await page.goto(server.url);
    await body(page);
    assert.deepEqual(faults, []);
  });
}

/** @param {string} name */
export function fixture(name) {
  return readFileSync(new URL(`../../fixtures/${name}`, import.meta.url));
}

export const SAMPLE = fixture("sample.png");

/** @param {Page} page */
export async function openSample(page) {
  await page.click("#sample");
  await sampleSettled(page);
}

/** The sample is fetched first, and until then the page shows what it did before. @param {Page} page */
export async function sampleSettled(page) {
  await page.waitForSelector('#name:text-is("sample.png")');
  await settled(page);
}

/** What the program that $INKCURVE names writes. @param {Buffer} input @param {string} format @param {string[]} flags */
export function commandLine(input, format, flags = []) {
  const program = process.env.INKCURVE ?? "inkcurve";
  return execFileSync(program, ["-", "-o", "-", "--quiet", "--format", format, ...flags], { input });
}

/**
 * Downloads the trace, and requires the bytes that the command line writes. Gives the download's name.
 * @param {Page} page @param {Buffer} input @param {string[]} flags
 */
export async function assertSameFile(page, input, flags = [], format = "svg") {
  const { name, content } = await download(page, format);
  assert.equal(content.toString("latin1"), commandLine(input, format, flags).toString("latin1"));
  return name;
}

/** Counts the picture's pixels that are near a colour. @param {Page} page @param {number[]} colour */
export async function pixelsOf(page, colour) {
  await settled(page);
  return page.locator("#picture").evaluate((/** @type {HTMLCanvasElement} */ canvas, colour) => {
    const data = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
    let count = 0;
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] && colour.every((level, channel) => Math.abs(data[at + channel] - level) < 12)) count++;
    }
    return count;
  }, colour);
}
