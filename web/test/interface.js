// The page by mouse, by keyboard and on a phone.

import assert from "node:assert/strict";
import { download, pick, settled } from "../tools/browser.js";
import { pgm } from "../tools/images.js";
import { SAMPLE, assertSameFile, commandLine, openSample, pageTest, pixelsOf, sampleSettled } from "./support.js";

const [OUTLINE, CORNER, FADED_INK, BLACK] = [
  [31, 82, 214],
  [224, 30, 30],
  [142, 150, 171],
  [0, 0, 0],
];

pageTest("a file can be picked, dropped or pasted", async (page) => {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#choose")]);
  await chooser.setFiles({ name: "picked.png", mimeType: "image/png", buffer: SAMPLE });
  assert.equal(await assertSameFile(page, SAMPLE), "picked.svg");

  for (const way of ["drop", "paste"]) {
    await page.evaluate(
      ({ way, bytes }) => {
        const data = new DataTransfer();
        data.items.add(new File([new Uint8Array(bytes)], `${way}.png`));
        const init = { bubbles: true, dataTransfer: data, clipboardData: data };
        document.body.dispatchEvent(new (way === "drop" ? DragEvent : ClipboardEvent)(way, init));
      },
      { way, bytes: [...SAMPLE] },
    );
    assert.equal(await assertSameFile(page, SAMPLE), `${way}.svg`);
  }
});

pageTest("the trace lies over the original, and nodes show on request", async (page) => {
  await openSample(page);
  assert.ok((await pixelsOf(page, OUTLINE)) > 500);
  // The colour of the fill over the original's ink: it is there only if the two coincide.
  const shared = await pixelsOf(page, FADED_INK);
  assert.equal(await pixelsOf(page, CORNER), 0);
  await page.check("#show-nodes");
  assert.ok((await pixelsOf(page, CORNER)) > 500);
  await page.uncheck("#show-nodes");
  await page.uncheck("#show-original");
  const share = shared / (await pixelsOf(page, BLACK));
  assert.ok(share > 0.85 && share < 1.05, `${share} of the trace lies on ink`);
});

pageTest("the wheel zooms, dragging moves, and Fit returns", async (page) => {
  const look = async () => settled(page).then(() => page.locator("#picture").screenshot());
  await openSample(page);
  const [fitted, level] = [await pixelsOf(page, FADED_INK), await page.innerText("#zoom-level")];
  await page.mouse.move(300, 300);
  await page.mouse.wheel(0, -300);
  await page.waitForSelector(`#zoom-level:not(:text-is("${level}"))`);
  assert.ok(Math.abs(parseInt(await page.innerText("#zoom-level")) - 2 * parseInt(level)) <= 1);
  const zoomed = await look();
  await page.mouse.down();
  await page.mouse.move(400, 350);
  await page.mouse.up();
  assert.ok(!zoomed.equals(await look()));
  await page.click("#zoom-fit");
  assert.equal(await pixelsOf(page, FADED_INK), fitted);
});

pageTest("the keyboard alone loads, zooms, adjusts and downloads", async (page) => {
  /** @param {string} selector */
  const tabTo = async (selector) => {
    for (let presses = 0; !(await page.locator(`${selector}:focus`).count()); presses++) {
      assert.ok(presses < 20, `Tab does not reach ${selector}`);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo("#sample");
  await page.keyboard.press("Enter");
  await sampleSettled(page);
  const level = parseInt(await page.innerText("#zoom-level"));
  await page.keyboard.press("+");
  assert.ok(parseInt(await page.innerText("#zoom-level")) > level);
  await tabTo("#tolerance");
  await page.keyboard.press("End");
  await tabTo("#invert");
  await page.keyboard.press("Space");
  await tabTo("[value=svg]");
  const { content } = await download(page, "svg", () => page.keyboard.press("Enter"));
  assert.deepEqual(content, commandLine(SAMPLE, "svg", ["--tolerance", "5", "--invert"]));
});

pageTest(
  "on a narrow phone nothing overflows or overlaps",
  async (page) => {
    const width = () => page.evaluate(() => document.documentElement.scrollWidth);
    assert.equal(await width(), 320);
    await pick(page, `${"long".repeat(50)}.png`, SAMPLE);
    assert.equal(await width(), 320);
    const [layers, zoom] = await Promise.all(["#layers", "#zoom"].map((id) => page.locator(id).boundingBox()));
    assert.ok(layers && zoom && layers.x + layers.width <= zoom.x);
    await assertSameFile(page, SAMPLE);
  },
  { viewport: { width: 320, height: 640 }, isMobile: true, hasTouch: true },
);

pageTest("a warning names the page's control, and goes when that is used", async (page) => {
  const lightOnDark = pgm(80, 80, (x, y) => 255 * Number(Math.hypot(x - 40, y - 40) < 15));
  await pick(page, "moon.pgm", lightOnDark);
  assert.match(await page.innerText("#warnings"), /^The picture looks light on dark\. Turn on Invert/);
  await page.check("#invert");
  await settled(page);
  assert.equal(await page.innerText("#warnings"), "");
  assert.match(await page.innerText("#status"), /^1 shape,/);
});

pageTest("an original that is too long for a canvas is reduced, and stays under its trace", async (page) => {
  const strip = pgm(16_401, 401, (x, y) => 255 * Number(x < 9000 || x > 15_000 || y < 50 || y > 350));
  await pick(page, "strip.pgm", strip);
  const shared = await pixelsOf(page, FADED_INK);
  await page.uncheck("#show-original");
  const share = shared / (await pixelsOf(page, BLACK));
  assert.ok(share > 0.8 && share < 1.05, `${share} of the trace lies on ink`);
});
