// Downloads are the command line's files.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { pick, settled } from "../tools/browser.js";
import { print } from "../tools/images.js";
import { SAMPLE, assertSameFile, commandLine, fixture, openSample, pageTest } from "./support.js";

pageTest("each control changes the sample's downloads as its flag does", async (page) => {
  await openSample(page);
  assert.equal(await assertSameFile(page, SAMPLE), "sample.svg");

  assert.notDeepEqual(commandLine(SAMPLE, "svg", ["--tolerance", "3"]), commandLine(SAMPLE, "svg"));
  await page.fill("#tolerance", "3");
  for (const format of ["svg", "dxf", "pdf"]) {
    assert.equal(await assertSameFile(page, SAMPLE, ["--tolerance", "3"], format), `sample.${format}`);
  }
  await page.check("#invert");
  await assertSameFile(page, SAMPLE, ["--tolerance", "3", "--invert"]);
});

pageTest("centre lines are the command line's", async (page) => {
  await openSample(page);
  await page.check("#centreline");
  await assertSameFile(page, SAMPLE, ["--centreline"]);
  assert.match(await page.innerText("#status"), /^\d+ strokes/);
});

pageTest("1-bit and grey print are traced as on the command line", async (page) => {
  for (const grey of [false, true]) {
    const image = print({ width: 400, height: 300, margin: 10, grey });
    await pick(page, "print.pgm", image);
    await assertSameFile(page, image);
  }
});

pageTest("letters are shared unless that is turned off", async (page) => {
  const image = print({ width: 400, height: 300, margin: 10, grey: false });
  await pick(page, "print.pgm", image);
  await settled(page);
  assert.match(await page.innerText("#status"), /\d+ recurring outlines?$/);
  assert.notDeepEqual(commandLine(image, "svg", ["--no-share"]), commandLine(image, "svg"));
  await page.uncheck("#share");
  await assertSameFile(page, image, ["--no-share"]);
  assert.doesNotMatch(await page.innerText("#status"), /recurring/);
});

pageTest("every kind of file is read", async (page) => {
  const names = ["ink/g4.tif", "ink/bits.bmp", "ink/plain.gif", "ink/lossless.webp", "jpeg/progressive.jpg"];
  for (const name of [...names, "tones/lossless.jp2"]) {
    const image = fixture(`raster/${name}`);
    await pick(page, "image", image);
    await assertSameFile(page, image);
  }
});

pageTest("the pages of a PDF and of a TIFF can be chosen", async (page) => {
  for (const kind of ["pdf", "tif"]) {
    const book = twoPages(kind);
    await pick(page, `book.${kind}`, book);
    assert.equal(await page.innerText("#page-count"), "of 2");
    assert.equal(await assertSameFile(page, book, ["--page", "1"]), "book-001.svg");
    await page.click("#next");
    await settled(page);
    assert.match(await page.innerText("#size"), /^32 × 24 pixels/);
    assert.equal(await assertSameFile(page, book, ["--page", "2"]), "book-002.svg");
    await page.fill("#page", "9");
    await page.press("#page", "Enter");
    assert.equal(await page.inputValue("#page"), "2");
  }
  await pick(page, "sample.png", SAMPLE);
  assert.ok(await page.isHidden("#pages"));
});

/** A disc of 24 × 24 pixels, then a ring of 32 × 24. @param {string} kind */
function twoPages(kind) {
  return readFileSync(new URL(`two-pages.${kind}`, import.meta.url));
}
