// Paints the trace over the original. A page of print has tens of thousands of segments, too many for the page's thread.

/** @import { JsonDrawing, JsonPath, Original, PaintRequest, Scene } from "./types.js" */

/**
 * An object, or a stroke if it has a pen width. The box is left, top, right and bottom.
 * @typedef {{ paths: JsonPath[], closed: boolean, pen: number, box: number[] }} Shape
 */

const COLOURS = { outline: "#1f52d6", stroke: "#a316c4", node: "#00894a", corner: "#e01e1e" };
/** Opacities: the original is faded so that lines stand out on its black, and shows through the fill. */
const [ORIGINAL_OPACITY, FILL_OPACITY] = [0.36, 0.16];
/** CSS pixels. Lines and nodes have these sizes, and less when zoomed out, where they would hide small print. */
const [LINE_WIDTH, NODE_RADIUS] = [1.5, 3.5];
/** The zoom from which the original's pixels show as squares. Below it they would be of uneven sizes. */
const SHARP_ZOOM = 2;
/** Pixels: the grid of the library's coordinates. A canvas draws no caps on a line of no length. */
const DOT_LENGTH = 0.01;

const canvas = new OffscreenCanvas(1, 1);
const context = /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));
/** @type {{ width: number, height: number, step: number, image: OffscreenCanvas } | undefined} */
let page;
/** @type {Shape[]} */
let shapes = [];

/** @param {MessageEvent<PaintRequest>} event */
self.onmessage = ({ data }) => {
  if ("original" in data) {
    const { width, height, step } = data.original;
    [page, shapes] = [{ width, height, step, image: toImage(data.original) }, []];
  } else if ("json" in data) {
    shapes = data.json ? toShapes(JSON.parse(new TextDecoder().decode(data.json))) : [];
  } else {
    paint(data.scene);
    const frame = canvas.transferToImageBitmap();
    self.postMessage(frame, { transfer: [frame] });
  }
};

/** @param {Original} original */
function toImage({ width, height, step, luma }) {
  const pixels = new ImageData(Math.ceil(width / step), Math.ceil(height / step));
  const words = new Uint32Array(pixels.data.buffer);
  for (let index = 0; index < luma.length; index++) words[index] = 0xff000000 | (luma[index] * 0x010101);
  const image = new OffscreenCanvas(pixels.width, pixels.height);
  image.getContext("2d")?.putImageData(pixels, 0, 0);
  return image;
}

/** @param {JsonDrawing} drawing @returns {Shape[]} */
function toShapes({ objects, strokes = [] }) {
  return [
    ...objects.map(({ outer, holes }) => ({ paths: [outer, ...holes], closed: true, pen: 0, box: bounds(outer) })),
    ...strokes.map(({ path, closed, width }) => ({ paths: [path], closed, pen: width, box: bounds(path) })),
  ];
}

/** @param {JsonPath} path */
function bounds(path) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { points } of path.segments) {
    for (const [x, y] of points) {
      left = Math.min(left, x);
      top = Math.min(top, y);
      right = Math.max(right, x);
      bottom = Math.max(bottom, y);
    }
  }
  return [left, top, right, bottom];
}

/** @param {Scene} scene */
function paint({ view, width, height, density, original, nodes }) {
  [canvas.width, canvas.height] = [width, height].map((side) => Math.max(1, Math.round(side * density)));
  if (!page) return;
  const [across, down] = [view.scale, view.scale * view.aspect];
  const toScreen = new DOMMatrix([across, 0, 0, down, view.x, view.y].map((entry) => entry * density));
  context.setTransform(toScreen);
  context.fillStyle = "white";
  context.fillRect(0, 0, page.width, page.height);
  if (original) {
    context.globalAlpha = ORIGINAL_OPACITY;
    context.imageSmoothingEnabled = view.scale * page.step < SHARP_ZOOM;
    context.imageSmoothingQuality = "medium";
    context.drawImage(page.image, 0, 0, page.width / page.step, page.height / page.step, 0, 0, page.width, page.height);
  }

  const visible = shapes.filter(({ box: [left, top, right, bottom], pen }) => {
    const margin = pen + NODE_RADIUS / Math.min(across, down);
    const isAcross = view.x + (right + margin) * across > 0 && view.x + (left - margin) * across < width;
    return isAcross && view.y + (bottom + margin) * down > 0 && view.y + (top - margin) * down < height;
  });
  const markSize = density * Math.min(1, Math.sqrt(view.scale));
  context.lineCap = context.lineJoin = "round";
  for (const shape of visible) paintShape(shape, toScreen, original ? LINE_WIDTH * markSize : 0);
  context.resetTransform();
  context.globalAlpha = 1;
  if (nodes) for (const shape of visible) paintNodes(shape, toScreen, NODE_RADIUS * markSize);
}

/**
 * @param {Shape} shape
 * @param {DOMMatrix} toScreen
 * @param {number} lineWidth In device pixels. With 0 the shape is solid black, as in a download.
 */
function paintShape({ paths, closed, pen }, toScreen, lineWidth) {
  context.setTransform(toScreen);
  context.beginPath();
  for (const { segments } of paths) {
    context.moveTo(segments[0].points[0][0], segments[0].points[0][1]);
    for (const { points } of segments) {
      const [, a, b, c] = points;
      if (c) context.bezierCurveTo(a[0], a[1], b[0], b[1], c[0], c[1]);
      else context.lineTo(a[0], a[1]);
    }
  }
  const [x, y] = paths[0].segments[0].points[0];
  if (!closed && isDot(paths[0])) context.lineTo(x + DOT_LENGTH, y);
  context.fillStyle = context.strokeStyle = lineWidth ? COLOURS[pen ? "stroke" : "outline"] : "black";
  context.globalAlpha = lineWidth ? FILL_OPACITY : 1;
  context.lineWidth = pen;
  if (pen) context.stroke();
  else context.fill();
  if (!lineWidth) return;
  context.resetTransform();
  context.globalAlpha = 1;
  context.lineWidth = lineWidth;
  context.stroke();
}

/** @param {JsonPath} path */
function isDot({ segments }) {
  const [x, y] = segments[0].points[0];
  return segments.every(({ points }) => points.every((point) => point[0] === x && point[1] === y));
}

/** Corners are squares, and other nodes are dots. @param {Shape} shape @param {DOMMatrix} toScreen @param {number} radius */
function paintNodes({ paths, closed }, { a, d, e, f }, radius) {
  for (const { segments, corners } of paths) {
    const isCorner = new Set(corners);
    const nodes = segments.map(({ points }) => points[0]);
    if (!closed) nodes.push(...segments[segments.length - 1].points.slice(-1));
    nodes.forEach(([u, v], index) => {
      const [x, y] = [e + u * a, f + v * d];
      context.fillStyle = isCorner.has(index) ? COLOURS.corner : COLOURS.node;
      context.beginPath();
      if (isCorner.has(index)) context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
      else context.arc(x, y, radius, 0, 2 * Math.PI);
      context.fill();
    });
  }
}
