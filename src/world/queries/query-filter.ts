// The test that a query's members pass.
import type { MaskPage } from '../entities/mask-page.js';
import type { Masks } from '../entities/masks.js';
import type { EdgeTable } from '../relations/edge-table.js';

/** An entity must have `all` such terms, `none` of them, and one of those that are `any`, if there are some. */
export type Role = 'all' | 'none' | 'any';

export interface BitTerm {
  readonly role: Role;
  readonly page: MaskPage;
  readonly bit: number;
  /** The queries that name the component. */
  readonly queries: { readonly all: readonly unknown[] };
}

export interface PairTerm {
  readonly role: Role;
  readonly relationId: number;
  /** 0 for the target that `matches` is given. */
  readonly target: number;
}

/** What a query asks of one page's mask. */
type Clause = { readonly page: MaskPage } & Record<Role, number>;

export class QueryFilter {
  /** The usual case: every term is on this page, and an entity matches if its mask has `wanted` in the `tested` bits. */
  readonly page: MaskPage | undefined;
  readonly tested: number;
  readonly wanted: number;
  readonly isNegated: boolean;
  /** The components that a member must have. */
  readonly required: readonly BitTerm[];
  private readonly clauses: Clause[] = [];
  private readonly hasAny: boolean;

  constructor(
    bits: readonly BitTerm[],
    readonly pairs: readonly PairTerm[],
    private readonly masks: Masks,
    private readonly edges: EdgeTable,
  ) {
    const { clauses } = this;
    for (const { role, page, bit } of bits) {
      let clause = clauses.find((each) => each.page === page);
      if (clause === undefined) clauses.push((clause = { page, all: 0, none: 0, any: 0 }));
      clause[role] |= bit;
    }
    const roles = [...bits, ...pairs].map(({ role }) => role);
    this.hasAny = roles.includes('any');
    this.isNegated = roles.includes('none');
    this.required = bits.filter(({ role }) => role === 'all');
    const { page, all = 0, none = 0 } = clauses.at(0) ?? {};
    this.page = clauses.length === 1 && pairs.length === 0 && !this.hasAny && (all & none) === 0 ? page : undefined;
    this.tested = all | none;
    this.wanted = all;
  }

  matches(eid: number, target = 0): boolean {
    const { page } = this;
    if (page === undefined) return this.matchesMasks(this.masks.words, eid, target);
    return (page.has[eid] & this.tested) === this.wanted;
  }

  /** `masks[page.index][eid]` is the entity's word. */
  matchesMasks(masks: readonly ArrayLike<number>[], eid: number, target: number): boolean {
    const { clauses, pairs } = this;
    let foundAny = !this.hasAny;
    for (let index = 0; index < clauses.length; index++) {
      const { page, all, none, any } = clauses[index];
      const mask = masks[page.index][eid];
      if ((mask & all) !== all || (mask & none) !== 0) return false;
      if ((mask & any) !== 0) foundAny = true;
    }
    for (let index = 0; index < pairs.length; index++) {
      const pair = pairs[index];
      const holds = this.edges.holds(eid, pair.relationId, pair.target || target);
      if (pair.role === 'any') foundAny ||= holds;
      else if (holds !== (pair.role === 'all')) return false;
    }
    return foundAny;
  }
}
