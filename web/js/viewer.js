// Holds the view of the page, and shows the frames that the painting worker makes of it.

/** @import { Original, PaintRequest, Scene, View } from "./types.js" */
import { element, onClick } from "./dom.js";
import { ZOOM_STEP, followGestures } from "./gestures.js";
import { spawn } from "./spawn.js";

/** CSS pixels around a fitted page, and those more below it that the buttons take. */
const [MARGIN, BUTTONS] = [20, 48];
/** CSS pixels for one of the image. The hundredth of a pixel to which coordinates are rounded just shows. */
const MAX_SCALE = 100;
/** The least zoom, as a share of that which fits the page. */
const MIN_SHARE = 0.5;

export class Viewer {
  #canvas = element("picture", HTMLCanvasElement);
  #showOriginal = element("show-original", HTMLInputElement);
  #showNodes = element("show-nodes", HTMLInputElement);
  #painter = spawn("paint-worker.js");
  #page = { width: 1, height: 1 };
  /** @type {View} */
  #view = { x: 0, y: 0, scale: 1, aspect: 1 };
  #isFitted = true;
  /** @type {{ bitmap: ImageBitmap, scene: Scene } | undefined} */
  #frame;
  /** The scene that is being painted. Only one is, so that the painter never falls behind. @type {Scene | undefined} */
  #painting;
  #isOutdated = false;

  constructor() {
    this.#painter.onmessage = ({ data }) => this.#receive(data);
    new ResizeObserver(() => (this.#isFitted ? this.fit() : this.pan(0, 0))).observe(this.#canvas);
    element("layers", HTMLElement).addEventListener("change", () => this.#repaint());
    followGestures(this.#canvas, this);
    onClick("zoom-in", () => this.zoom(ZOOM_STEP));
    onClick("zoom-out", () => this.zoom(1 / ZOOM_STEP));
    onClick("zoom-fit", () => this.fit());
  }

  /** @param {Original} original */
  showOriginal(original) {
    const { width, height, dpi } = original;
    this.#page = { width, height };
    // The pixels of a fax are twice as tall as they are wide.
    this.#view.aspect = dpi.length ? dpi[0] / dpi[1] : 1;
    this.#frame?.bitmap.close();
    this.#frame = undefined;
    this.#send({ original }, original.luma);
    this.fit();
  }

  /** @param {Uint8Array | null} json */
  showTrace(json) {
    this.#send({ json }, json);
    this.#repaint();
  }

  fit() {
    const scale = this.#fittingScale();
    const x = (this.#canvas.clientWidth - this.#page.width * scale) / 2;
    const y = (this.#canvas.clientHeight - BUTTONS - this.#page.height * scale * this.#view.aspect) / 2;
    this.#view = { ...this.#view, x, y, scale };
    this.#isFitted = true;
    this.#repaint();
  }

  /** Moves the page by CSS pixels, as far as leaves some of it in sight. @param {number} right @param {number} down */
  pan(right, down) {
    const { x, y, scale, aspect } = this.#view;
    this.#view = {
      ...this.#view,
      x: clamp(x + right, MARGIN - this.#page.width * scale, this.#canvas.clientWidth - MARGIN),
      y: clamp(y + down, MARGIN - this.#page.height * scale * aspect, this.#canvas.clientHeight - MARGIN),
    };
    this.#isFitted = false;
    this.#repaint();
  }

  /** Zooms about a point of the canvas. @param {number} factor */
  zoom(factor, aboutX = this.#canvas.clientWidth / 2, aboutY = (this.#canvas.clientHeight - BUTTONS) / 2) {
    const { x, y, scale } = this.#view;
    this.#view = { ...this.#view, scale: clamp(scale * factor, this.#fittingScale() * MIN_SHARE, MAX_SCALE) };
    const growth = this.#view.scale / scale - 1;
    this.pan((x - aboutX) * growth, (y - aboutY) * growth);
  }

  #fittingScale() {
    const across = Math.max(1, this.#canvas.clientWidth - 2 * MARGIN) / this.#page.width;
    const down = Math.max(1, this.#canvas.clientHeight - 2 * MARGIN - BUTTONS) / this.#page.height / this.#view.aspect;
    return Math.min(across, down, MAX_SCALE);
  }

  /** @param {PaintRequest} request @param {Uint8Array | null} [moved] Bytes in the request that need no copy. */
  #send(request, moved) {
    this.#painter.postMessage(request, moved ? [moved.buffer] : []);
  }

  #repaint() {
    element("zoom-level", HTMLElement).textContent = `${Math.max(1, Math.round(100 * this.#view.scale))}%`;
    this.#isOutdated = true;
    this.#present();
  }

  /** @param {ImageBitmap} bitmap */
  #receive(bitmap) {
    this.#frame?.bitmap.close();
    this.#frame = this.#painting && { bitmap, scene: this.#painting };
    this.#painting = undefined;
    this.#present();
  }

  /** Shows the last frame, moved to where the view now is, and asks for a new one if that differs. */
  #present() {
    const canvas = this.#canvas;
    const [width, height, density, view] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio, this.#view];
    [canvas.width, canvas.height] = [Math.round(width * density), Math.round(height * density)];
    if (this.#frame) {
      const { bitmap, scene } = this.#frame;
      const growth = view.scale / scene.view.scale;
      const [x, y] = [view.x - scene.view.x * growth, view.y - scene.view.y * growth];
      const size = (growth * density) / scene.density;
      canvas.getContext("2d")?.drawImage(bitmap, x * density, y * density, bitmap.width * size, bitmap.height * size);
    }
    if (this.#isOutdated && !this.#painting) {
      const [original, nodes] = [this.#showOriginal.checked, this.#showNodes.checked];
      this.#painting = { view: { ...view }, width, height, density, original, nodes };
      this.#isOutdated = false;
      this.#send({ scene: this.#painting });
    }
    canvas.ariaBusy = String(Boolean(this.#painting));
  }
}

/** @param {number} value @param {number} least @param {number} most */
function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}
