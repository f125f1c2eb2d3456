// The test that a query's members pass.
import type { Masks } from '../entities/masks.js';
import type { MaskPage } from '../entities/mask-page.js';

/** What a query asks of one generation's mask. */
export interface Clause {
  readonly generationId: number;
  readonly all: number;
  readonly none: number;
  readonly any: number;
}

/** Decides whether an entity matches a query's terms. */
export class QueryFilter {
  /** Only an entity with a relation can match. */
  readonly needsPair: boolean;
  /** The usual case: every term is on this page, and an entity matches if its mask has `wanted` in the `tested` bits. */
  readonly page: MaskPage | undefined;
  readonly tested: number;
  readonly wanted: number;
  private readonly hasAny: boolean;

  constructor(
    private readonly clauses: readonly Clause[],
    private readonly masks: Masks,
  ) {
    this.hasAny = this.clauses.some(({ any }) => any !== 0);
    this.needsPair = this.clauses.some(({ generationId, all }) => all !== 0 && !masks.pageOf(generationId));
    const { generationId = -1, all = 0, none = 0 } = this.clauses.at(0) ?? {};
    const isUsual = this.clauses.length === 1 && !this.hasAny && (all & none) === 0;
    this.page = isUsual ? masks.pageOf(generationId) : undefined;
    this.tested = all | none;
    this.wanted = all;
  }

  matches(eid: number): boolean {
    const { page } = this;
    if (page === undefined) return this.matchesMasks(this.masks.generations, eid);
    return (page.has[eid] & this.tested) === this.wanted;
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
