import type { Query } from 'bitecs';
import type { ComponentTable } from './component-table.js';
import type { MaskPage } from './mask-page.js';

/** What a query asks of one generation's mask. */
interface Clause {
  readonly generationId: number;
  readonly all: number;
  readonly none: number;
  readonly any: number;
}

/** Decides whether an entity matches a query's terms. */
export class QueryFilter {
  /** Only an entity with a relation can match. */
  readonly needsPair: boolean;
  private readonly clauses: readonly Clause[];
  private readonly hasAny: boolean;
  /** The usual case, and the fast one: every term is on this page. */
  private readonly page: MaskPage | undefined;
  private readonly all: number;
  private readonly none: number;
  private readonly any: number;

  constructor(
    query: Query,
    private readonly components: ComponentTable,
  ) {
    this.clauses = query.generations.map((generationId) => ({
      generationId,
      all: query.masks[generationId] ?? 0,
      none: query.notMasks[generationId] ?? 0,
      any: query.orMasks[generationId] ?? 0,
    }));
    this.hasAny = this.clauses.some(({ any }) => any !== 0);
    this.needsPair = this.clauses.some(({ generationId, all }) => all !== 0 && !components.pageOf(generationId));
    const only = this.clauses.length === 1 ? this.clauses[0] : undefined;
    this.page = only && components.pageOf(only.generationId);
    this.all = only?.all ?? 0;
    this.none = only?.none ?? 0;
    this.any = only?.any ?? 0;
  }

  matches(eid: number): boolean {
    const { page } = this;
    return page === undefined
      ? this.matchesMasks(this.components.masks, eid)
      : this.matchesKnowing(eid, page, page.has[eid]);
  }

  /** As `matches`, for a caller that has the entity's mask on one page at hand. */
  matchesKnowing(eid: number, page: MaskPage, mask: number): boolean {
    if (page !== this.page) return this.matchesMasks(this.components.masks, eid);
    return (mask & this.all) === this.all && (mask & this.none) === 0 && (this.any === 0 || (mask & this.any) !== 0);
  }

  /** `masks[generationId][eid]` is the entity's word; a missing one counts as 0. */
  matchesMasks(masks: readonly ArrayLike<number>[], eid: number): boolean {
    let foundAny = !this.hasAny;
    for (let index = 0; index < this.clauses.length; index++) {
      const { generationId, all, none, any } = this.clauses[index];
      const mask = masks[generationId][eid];
      if ((mask & all) !== all || (mask & none) !== 0) return false;
      if ((mask & any) !== 0) foundAny = true;
    }
    return foundAny;
  }
}
