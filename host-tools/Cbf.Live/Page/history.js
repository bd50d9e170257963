// The steps of an edit, for Undo and Redo. The browser keeps the present one for this tab, so it outlasts a reload.

/** @import { Layout, Room } from "./messages" */

const KEY = "cbf draft 1";
const MOST_STEPS = 200;

/** @param {Room} room Gives all that a draft is an edit of. */
export const baseOf = room => JSON.stringify([room.zones, room.fence_m]);

/** @template T @param {(storage: Storage) => T} use A browser may forbid storage. The page then works without. */
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

/** @returns {{ base: string, layout: Layout } | null} The draft that was open before a reload. */
export const keptDraft = () => withStorage(storage => JSON.parse(storage.getItem(KEY) ?? "null"));

export const forgetDraft = () => withStorage(storage => storage.removeItem(KEY));

export class History {
  #base;
  #steps;
  #at = 0;

  /** @param {string} base @param {Layout} first */
  constructor(base, first) {
    this.#base = base;
    this.#steps = [JSON.stringify(first)];
  }

  get canUndo() {
    return this.#at > 0;
  }

  get canRedo() {
    return this.#at < this.#steps.length - 1;
  }

  /** @param {Layout} layout It is a step only if it differs from the last. */
  record(layout) {
    const step = JSON.stringify(layout);
    if (step !== this.#steps[this.#at]) {
      this.#steps = [...this.#steps.slice(0, this.#at + 1), step].slice(-MOST_STEPS);
      this.#at = this.#steps.length - 1;
      this.#keep(layout);
    }
  }

  /** @param {number} steps -1 undoes, and 1 redoes. @returns {Layout} */
  go(steps) {
    if (this.#steps[this.#at + steps]) {
      this.#at += steps;
    }
    const layout = JSON.parse(this.#steps[this.#at]);
    this.#keep(layout);
    return layout;
  }

  /** @param {Layout} layout */
  #keep(layout) {
    withStorage(storage => storage.setItem(KEY, JSON.stringify({ base: this.#base, layout })));
  }
}
