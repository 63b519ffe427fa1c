// Generated images, as PNM files.

/** @param {number} width @param {number} height @param {(x: number, y: number) => number} luma From 0 to 255. */
export function pgm(width, height, luma) {
  const pixels = new Uint8ClampedArray(width * height);
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) pixels[y * width + x] = luma(x, y);
  return Buffer.concat([Buffer.from(`P5 ${width} ${height} 255\n`), new Uint8Array(pixels.buffer)]);
}

/** A number from 0 to 1 for each place, the same in every run. @param {number} x @param {number} y */
function grain(x, y) {
  const mixed = Math.imul(x ^ Math.imul(y, 0x9e3779b1), 0x85ebca6b);
  return (Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 0) / 2 ** 32;
}

/**
 * Lines of letters like b and d, 30 pixels high and with ragged edges, as in the library's benchmarks.
 * @param {{ width: number, height: number, margin: number, grey: boolean }} page
 */
export function print({ width, height, margin, grey }) {
  return pgm(width, height, (x, y) => {
    if (Math.min(x, y, width - 1 - x, height - 1 - y) < margin) return 255;
    const [across, down] = [(x % 27.3) - 13, (y % 47.7) - 28];
    const bowl = Math.abs(Math.hypot(across, 0.85 * down) - 7.5) - 1.6;
    const stem = Math.max(Math.abs(across + (x % 54.6 < 27.3 ? -8 : 8)) - 2, Math.abs(down + 5) - 15);
    const outside = Math.min(bowl, stem) + 0.5 * (grain(x, y) - 0.5);
    return grey ? 128 + 128 * outside : 255 * Number(outside > 0);
  });
}
