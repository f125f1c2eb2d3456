// Finding, among the many queries that name a component, the few that a change to one entity can concern.
import { lowestBit } from '../../heap/bits.js';
import type { MaskPage } from '../entities/mask-page.js';
import { QUERIES_PER_WORD, type Listings } from './listings.js';
import type { BitTerm } from './query-filter.js';
import type { TrackedQuery } from './tracked-query.js';

/** The queries that are filed under the components of one mask page. */
interface Drawer {
  readonly page: MaskPage;
  bits: number;
  /** Those of `bits` that the last entity had. */
  pickedBits: number;
  readonly byBit: TrackedQuery[][];
}

/**
 * Each query is filed under the least named of the other components that it requires. An entity without that component
 * cannot join the query, so the query matters only if it lists the entity already.
 */
export class QuerySieve {
  /** The result of `pick`. It starts with the queries that require nothing else. */
  readonly picked: TrackedQuery[] = [];
  private pickedCount = 0;
  private pickedPages = 0;
  private unfiledCount = 0;
  /** By the page's index, less 1. */
  private readonly drawers: (Drawer | undefined)[] = [];
  /** All of its queries, as the words of `Listings`. */
  private readonly ownBits: number[] = [];

  constructor(
    private readonly listings: Listings,
    private readonly registered: readonly TrackedQuery[],
  ) {}

  /** `own` is the list of the component that this sieve is for. */
  add(query: TrackedQuery, own: BitTerm['queries']): void {
    const { drawers, ownBits } = this;
    const others = query.filter.required.filter(({ queries }) => queries !== own);
    const rarest = others.sort((a, b) => a.queries.all.length - b.queries.all.length).at(0);
    while (ownBits.length <= query.word) ownBits.push(0);
    ownBits[query.word] |= query.bit;
    this.picked.push(query);
    this.pickedPages = 0;
    if (rarest === undefined) {
      this.picked[this.unfiledCount++] = query;
      return;
    }
    const { page, bit } = rarest;
    while (drawers.length < page.index) drawers.push(undefined);
    const drawer = (drawers[page.index - 1] ??= { page, bits: 0, pickedBits: 0, byBit: [] });
    drawer.bits |= bit;
    (drawer.byBit[lowestBit(bit)] ??= []).push(query);
  }

  /**
   * Puts the queries that the entity might join first in `picked`, and returns how many they are. `pages` is what
   * `Masks.pagesOf` says of it. Entities come in runs of a kind, so the last answer mostly stands.
   */
  pick(eid: number, pages: number): number {
    const { drawers } = this;
    if (pages !== this.pickedPages) return this.pickAnew(eid, pages);
    for (let index = 0, left = pages; left !== 0 && index < drawers.length; index++, left >>= 1) {
      const drawer = drawers[index];
      if (drawer !== undefined && (drawer.page.has[eid] & drawer.bits) !== drawer.pickedBits)
        return this.pickAnew(eid, pages);
    }
    return this.pickedCount;
  }

  /** Calls `retest` on the queries that list the entity. */
  retestListed(eid: number, page: MaskPage, mask: number, isLoss: boolean): void {
    const { ownBits, listings, registered } = this;
    const { words, stride } = listings;
    for (let word = 0, left = listings.wordsOf(eid); left !== 0 && word < ownBits.length; word++, left >>= 1) {
      if ((left & 1) === 0) continue;
      for (let bits = words[eid * stride + word] & ownBits[word]; bits !== 0; bits &= bits - 1) {
        registered[word * QUERIES_PER_WORD + lowestBit(bits)].retest(eid, page, mask, isLoss);
      }
    }
  }

  private pickAnew(eid: number, pages: number): number {
    const { picked, drawers } = this;
    let count = this.unfiledCount;
    for (let index = 0, left = pages; left !== 0 && index < drawers.length; index++, left >>= 1) {
      const drawer = drawers[index];
      if (drawer === undefined) continue;
      for (let bits = (drawer.pickedBits = drawer.page.has[eid] & drawer.bits); bits !== 0; bits &= bits - 1) {
        const queries = drawer.byBit[lowestBit(bits)];
        for (let at = 0; at < queries.length; at++) picked[count++] = queries[at];
      }
    }
    this.pickedPages = pages;
    return (this.pickedCount = count);
  }
}
