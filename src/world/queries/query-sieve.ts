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
  readonly byBit: TrackedQuery[][];
}

/**
 * Each query is filed under the least named of the other components that it requires. An entity without that component
 * cannot join the query, so the query matters only if it lists the entity already.
 */
export class QuerySieve {
  /** Those that require nothing else. */
  private readonly unfiled: TrackedQuery[] = [];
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
    if (rarest === undefined) {
      this.unfiled.push(query);
      return;
    }
    const { page, bit } = rarest;
    while (drawers.length < page.index) drawers.push(undefined);
    const drawer = (drawers[page.index - 1] ??= { page, bits: 0, byBit: [] });
    drawer.bits |= bit;
    (drawer.byBit[lowestBit(bit)] ??= []).push(query);
  }

  /** Calls `retest` on the queries that the entity might join. `pages` is what `Masks.pagesOf` says of it. */
  retestJoinable(eid: number, page: MaskPage, mask: number, pages: number): void {
    const { unfiled, drawers } = this;
    for (let index = 0; pages !== 0 && index < drawers.length; index++, pages >>= 1) {
      const drawer = drawers[index];
      if (drawer === undefined) continue;
      for (let bits = drawer.page.has[eid] & drawer.bits; bits !== 0; bits &= bits - 1) {
        const queries = drawer.byBit[31 - Math.clz32(bits & -bits)];
        for (let at = 0; at < queries.length; at++) queries[at].retest(eid, page, mask, false);
      }
    }
    for (let at = 0; at < unfiled.length; at++) unfiled[at].retest(eid, page, mask, false);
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
}
