// All of a world's mask pages.
import { grown } from '../tables/grow.js';
import type { EntityTable } from './entity-table.js';
import { BITS_PER_PAGE, MaskPage } from './mask-page.js';

export class Masks {
  readonly pages: MaskPage[] = [];
  /** The `has` table of each page, by its index, which counts from 1. */
  readonly words: ArrayLike<number>[] = [[]];

  readonly first: MaskPage;
  /** Some page has `owningBits`. */
  hasOwners = false;
  /** For each entity, the `flag` of every page after the first that it may have a component on. */
  further: Int32Array;

  constructor(private readonly entities: EntityTable) {
    this.further = new Int32Array(entities.capacity);
    this.first = this.openPage();
  }

  /** The flags of the pages that the entity may have a component on. */
  pagesOf(eid: number): number {
    return this.further[eid] | 1;
  }

  /** Call it when the entity is given a component on the page. */
  note(page: MaskPage, eid: number): void {
    if (page.flag !== 1) this.further[eid] |= page.flag;
  }

  /** The masks of the ids below `end` have been overwritten. */
  noteAll(end: number): void {
    if (this.pages.length > 1) this.further.fill(-1, 0, end);
  }

  /** Whether it has a component whose store must be asked to detach it. */
  isOwner(eid: number): boolean {
    const { pages } = this;
    for (let index = 0, left = this.pagesOf(eid); left !== 0 && index < pages.length; index++, left >>= 1) {
      const page = pages[index];
      if (page.owningBits !== 0 && ((page.has[eid] | page.settled[eid]) & page.owningBits) !== 0) return true;
    }
    return false;
  }

  /** Takes every component off an entity that owns nothing any more. */
  clear(eid: number): void {
    this.first.clear(eid);
    if (this.further[eid] !== 0) this.clearFurther(eid);
  }

  clearFurther(eid: number): void {
    const { pages, further } = this;
    for (let index = 1, left = further[eid] >> 1; left !== 0 && index < pages.length; index++, left >>= 1) {
      if ((left & 1) !== 0) pages[index].clear(eid);
    }
    further[eid] = 0;
  }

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
    this.further = grown(this.further, capacity);
    for (const page of this.pages) {
      page.grow(capacity);
      this.words[page.index] = page.has;
    }
  }
}
