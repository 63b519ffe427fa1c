// Chooses one page of a file that has several.

import { element, onClick } from "./dom.js";

export class Pager {
  /** The chosen page, from 0. */
  index = 0;
  count = 1;
  #field = element("page", HTMLInputElement);

  /** @param {() => void} onTurn */
  constructor(onTurn) {
    /** @param {number} wanted */
    const turn = (wanted) => {
      const before = this.index;
      if (Number.isFinite(wanted)) this.index = Math.min(Math.max(Math.round(wanted), 0), this.count - 1);
      this.#show();
      if (this.index !== before) onTurn();
    };
    onClick("previous", () => turn(this.index - 1));
    onClick("next", () => turn(this.index + 1));
    this.#field.addEventListener("change", () => turn(this.#field.valueAsNumber - 1));
  }

  /** Goes to the first of this many pages. @param {number} count */
  reset(count) {
    [this.index, this.count] = [0, count];
    this.#show();
  }

  #show() {
    element("pages", HTMLElement).hidden = this.count === 1;
    element("page-count", HTMLElement).textContent = `of ${this.count}`;
    Object.assign(this.#field, { value: this.index + 1, max: this.count });
    // A button that is truly disabled would lose the keyboard's focus.
    element("previous", HTMLElement).ariaDisabled = String(this.index === 0);
    element("next", HTMLElement).ariaDisabled = String(this.index === this.count - 1);
  }
}
