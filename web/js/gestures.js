// Turns dragging, pinching, the wheel and keys into moves of the view.

/** @import { Viewer } from "./viewer.js" */

/** The factor of one key press or button. Two of them double the size. */
export const ZOOM_STEP = Math.SQRT2;
/** CSS pixels that an arrow key moves: a few presses cross a phone's screen. */
const KEY_STEP = 60;
/** CSS pixels of scrolling that double the size: three notches of a wheel, or a short pinch on a touchpad. */
const [WHEEL_DOUBLING, PINCH_DOUBLING] = [300, 70];
/** CSS pixels in a line, for browsers that count scrolling in lines. */
const LINE_HEIGHT = 33;

/** @param {HTMLElement} surface @param {Viewer} viewer */
export function followGestures(surface, viewer) {
  /** @type {Map<number, { x: number, y: number }>} */
  const pointers = new Map();
  /** The middle of the first two pointers, and their distance. */
  const grip = () => {
    const [one, other = one] = pointers.values();
    return { x: (one.x + other.x) / 2, y: (one.y + other.y) / 2, span: Math.hypot(one.x - other.x, one.y - other.y) };
  };

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
  });
  surface.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = grip();
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    const after = grip();
    viewer.pan(after.x - before.x, after.y - before.y);
    if (before.span && after.span) viewer.zoom(after.span / before.span, after.x, after.y);
  });
  for (const end of /** @type {const} */ (["pointerup", "pointercancel"])) {
    surface.addEventListener(end, (event) => pointers.delete(event.pointerId));
  }

  /** @param {WheelEvent} event */
  const scroll = (event) => {
    event.preventDefault();
    const distance = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : LINE_HEIGHT);
    viewer.zoom(2 ** (-distance / (event.ctrlKey ? PINCH_DOUBLING : WHEEL_DOUBLING)), event.offsetX, event.offsetY);
  };
  surface.addEventListener("wheel", scroll, { passive: false });

  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    ArrowLeft: () => viewer.pan(KEY_STEP, 0),
    ArrowRight: () => viewer.pan(-KEY_STEP, 0),
    ArrowUp: () => viewer.pan(0, KEY_STEP),
    ArrowDown: () => viewer.pan(0, -KEY_STEP),
    "+": () => viewer.zoom(ZOOM_STEP),
    "=": () => viewer.zoom(ZOOM_STEP),
    "-": () => viewer.zoom(1 / ZOOM_STEP),
    0: () => viewer.fit(),
  };
  surface.addEventListener("keydown", (event) => {
    const action = keys[event.key];
    // With a modifier these keys are the browser's own.
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}
