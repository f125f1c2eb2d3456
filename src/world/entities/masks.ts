// All of a world's mask pages.
import type { EntityTable } from './entity-table.js';
import { BITS_PER_PAGE, MaskPage } from './mask-page.js';

/** Pairs, of which relations make thousands, get generations of their own: sparse arrays that plain entities skip. */
export class Masks {
  /** By generation, then by entity. */
  readonly generations: (Int32Array | number[])[] = [[]];
  readonly pages: MaskPage[] = [];
  private pairGenerationId = 0;
  private pairBitCount = 0;

  constructor(private readonly entities: EntityTable) {}

  pageOf(generationId: number): MaskPage | undefined {
    return this.pages.find((page) => page.generationId === generationId);
  }

  /** A page with a bit to spare. */
  openPage(): MaskPage {
    let page = this.pages.at(-1);
    if (page === undefined || page.components.length === BITS_PER_PAGE) {
      page = new MaskPage(this.generations.length, this.entities.capacity);
      this.pages.push(page);
      this.generations.push(page.has);
    }
    return page;
  }

  takePairBit(): { generationId: number; bitflag: number } {
    if (this.pairBitCount === BITS_PER_PAGE) {
      this.pairGenerationId = this.generations.push([]) - 1;
      this.pairBitCount = 0;
    }
    return { generationId: this.pairGenerationId, bitflag: 1 << this.pairBitCount++ };
  }

  grow(capacity: number): void {
    for (const page of this.pages) {
      page.grow(capacity);
      this.generations[page.generationId] = page.has;
    }
  }
}
