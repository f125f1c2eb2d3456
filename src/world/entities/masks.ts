// All of a world's mask pages.
import type { EntityTable } from './entity-table.js';
import { BITS_PER_PAGE, MaskPage } from './mask-page.js';

export class Masks {
  readonly pages: MaskPage[] = [];
  /** The `has` table of each page, by its index, which counts from 1. */
  readonly words: ArrayLike<number>[] = [[]];

  constructor(private readonly entities: EntityTable) {}

  /** A page with a bit to spare. */
  openPage(): MaskPage {
    let page = this.pages.at(-1);
    if (page === undefined || page.components.length === BITS_PER_PAGE) {
      page = new MaskPage(this.words.length, this.entities.capacity);
      this.pages.push(page);
      this.words.push(page.has);
    }
    return page;
  }

  grow(capacity: number): void {
    for (const page of this.pages) {
      page.grow(capacity);
      this.words[page.index] = page.has;
    }
  }
}
