// Picking, out of the many queries that name a component, the few that a change to one entity can concern.
import { lowestBit } from '../../heap/bits.js';
import { QUERIES_PER_WORD, type Listings } from './listings.js';
import type { BitTerm } from './query-filter.js';
import type { TrackedQuery } from './tracked-query.js';

/** The queries that are filed under the components of one mask page. */
interface Drawer {
  readonly page: BitTerm['page'];
  bits: number;
  readonly byBit: TrackedQuery[][];
}

/**
 * Each query is filed under the least named of the other components that it requires. An entity without that component
 * cannot join the query, so the query matters only if it lists the entity already.
 */
export class QuerySieve {
  /** The result of `pick`. It starts with the queries that require nothing else. Some may be there twice. */
  readonly picked: TrackedQuery[] = [];
  private unfiledCount = 0;
  /** By the page's index, less 1. */
  private readonly drawers: (Drawer | undefined)[] = [];
  /** The queries that have been filed, as the words of `Listings`, and by index. */
  private readonly filedBits: number[] = [];

  constructor(
    private readonly listings: Listings,
    private readonly registered: readonly TrackedQuery[],
  ) {}

  /** `own` is the list of the component that this sieve is for. */
  add(query: TrackedQuery, own: BitTerm['queries']): void {
    const { picked, drawers, filedBits } = this;
    const others = query.filter.required.filter(({ queries }) => queries !== own);
    const rarest = others.sort((a, b) => a.queries.all.length - b.queries.all.length).at(0);
    // Makes room ahead.
    picked.push(query, query);
    if (rarest === undefined) return void (picked[this.unfiledCount++] = query);
    const { page, bit } = rarest;
    while (drawers.length < page.index) drawers.push(undefined);
    const drawer = (drawers[page.index - 1] ??= { page, bits: 0, byBit: [] });
    drawer.bits |= bit;
    (drawer.byBit[lowestBit(bit)] ??= []).push(query);
    while (filedBits.length <= query.word) filedBits.push(0);
    filedBits[query.word] |= query.bit;
  }

  /** Returns how many it has put in `picked`. `pages` is what `Masks.pagesOf` says of the entity. */
  pick(eid: number, pages: number): number {
    const { picked, drawers, filedBits } = this;
    const { words, stride } = this.listings;
    let count = this.unfiledCount;
    for (let index = 0; pages !== 0 && index < drawers.length; index++, pages >>= 1) {
      const drawer = drawers[index];
      if (drawer === undefined) continue;
      for (let bits = drawer.page.has[eid] & drawer.bits; bits !== 0; bits &= bits - 1) {
        const queries = drawer.byBit[lowestBit(bits)];
        for (let at = 0; at < queries.length; at++) picked[count++] = queries[at];
      }
    }
    for (let word = 0; word < filedBits.length; word++) {
      for (let bits = words[eid * stride + word] & filedBits[word]; bits !== 0; bits &= bits - 1) {
        picked[count++] = this.registered[word * QUERIES_PER_WORD + lowestBit(bits)];
      }
    }
    return count;
  }
}
