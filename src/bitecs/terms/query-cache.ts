// Finding a query from its terms, without building a key. It compares contents, and keeps nothing of the caller's.
import { asEntity, HIERARCHY_RELATION, OPERATOR_TERMS, OPERATOR_TYPE, PAIR_TARGET, RELATION } from '../internals.js';
import type { Term } from '../internals.js';

type Terms = readonly (Term | undefined)[];

/** In an entry's terms: the relation of a pair on the query's target, whichever that is. */
const ON_TARGET: unique symbol = Symbol.for('stillheap.onTarget');
type Known = Term & { readonly [ON_TARGET]?: unknown };

export interface Entry<Value> {
  readonly terms: readonly Known[];
  readonly definition: Value;
  readonly hasTarget: boolean;
  /** Where its first `Hierarchy` term is, or -1. */
  readonly hierarchyAt: number;
  /** The entry that was asked for after this one last time. */
  next: Entry<Value> | undefined;
}

/**
 * The entity that every member must be related to, which makes this a pair query; or 0. It is the lowest target of a
 * required pair, or else the one target that all the `Or` terms have.
 */
export function findTarget(terms: Terms): number {
  let required = 0;
  let optional = -1;
  for (let index = 0; index < terms.length; index++) {
    const term = terms[index];
    const inner = term?.[OPERATOR_TERMS];
    const type = inner === undefined ? 'And' : term?.[OPERATOR_TYPE];
    for (let at = 0; at < (inner === undefined ? 1 : inner.length); at++) {
      const target = asEntity((inner === undefined ? term : inner[at])?.[PAIR_TARGET]);
      if (type === 'Or') optional = optional === -1 || optional === target ? target : 0;
      else if (type === 'And' && target !== 0 && (required === 0 || target < required)) required = target;
    }
  }
  return required || Math.max(optional, 0);
}

function sameTerms(known: readonly Known[], asked: Terms, target: number): boolean {
  if (known.length !== asked.length) return false;
  for (let index = 0; index < known.length; index++) {
    if (known[index] !== asked[index]) {
      if (!sameInside(known[index], asked[index], target)) return false;
    } else if (target !== 0 && known[index][PAIR_TARGET] === target) return false;
  }
  return true;
}

/** `Not(A)` and `Hierarchy(R)` are new objects each time that they are written. */
const sameInside = (known: Known, asked: Term | undefined, target: number): boolean => {
  const inner = known[OPERATOR_TERMS];
  if (inner !== undefined) {
    return known[OPERATOR_TYPE] === asked?.[OPERATOR_TYPE] && sameTerms(inner, asked?.[OPERATOR_TERMS] ?? [], target);
  }
  if (known[ON_TARGET] !== undefined) return known[ON_TARGET] === asked?.[RELATION] && asked?.[PAIR_TARGET] === target;
  return known[HIERARCHY_RELATION] !== undefined && known[HIERARCHY_RELATION] === asked?.[HIERARCHY_RELATION];
};

function copyTerm(term: Term, target: number): Known {
  const inner = term[OPERATOR_TERMS]?.map((each) => copyTerm(each, target));
  if (inner !== undefined) return { [OPERATOR_TYPE]: term[OPERATOR_TYPE], [OPERATOR_TERMS]: inner };
  if (term[HIERARCHY_RELATION] !== undefined) return { [HIERARCHY_RELATION]: term[HIERARCHY_RELATION] };
  return target !== 0 && term[PAIR_TARGET] === target ? { [ON_TARGET]: term[RELATION] } : term;
}

/** A pair on another target, since there may be a query for each. Failing that, the last component or relation named. */
function keyOf(terms: Terms, target: number): unknown {
  let key: unknown;
  for (let index = 0; index < terms.length; index++) {
    const term = terms[index];
    const inner = term?.[OPERATOR_TERMS];
    if (inner !== undefined) key = keyOf(inner, target);
    else key = term?.[HIERARCHY_RELATION] ?? (term?.[PAIR_TARGET] === target ? term[RELATION] : term);
    if (asEntity((key as Term | undefined)?.[PAIR_TARGET]) !== 0) break;
  }
  return key;
}

export class QueryCache<Value> {
  /** The target of the terms that `find` was last given, or 0. */
  target = 0;
  private readonly buckets = new Map<unknown, Entry<Value>[]>();
  private previous: Entry<Value> | undefined = undefined;

  find(terms: Terms): Entry<Value> | undefined {
    // Systems run in the same order every frame, so the entry that followed last time is nearly always the one.
    const expected = this.previous?.next;
    if (expected === undefined || expected.hasTarget === true || !sameTerms(expected.terms, terms, 0)) {
      return this.search(terms, expected);
    }
    this.target = 0;
    return (this.previous = expected);
  }

  remember(terms: readonly Term[], definition: Value): Entry<Value> {
    const target = (this.target = findTarget(terms));
    const key = keyOf(terms, target);
    const entry = {
      terms: terms.map((term) => copyTerm(term, target)),
      definition,
      hasTarget: target !== 0,
      hierarchyAt: terms.findIndex((term) => term[HIERARCHY_RELATION] !== undefined),
      next: undefined,
    };
    this.buckets.set(key, [...(this.buckets.get(key) ?? []), entry]);
    return entry;
  }

  private search(terms: Terms, expected: Entry<Value> | undefined): Entry<Value> | undefined {
    const target = (this.target = findTarget(terms));
    if (target !== 0 && expected !== undefined && sameTerms(expected.terms, terms, target)) {
      return (this.previous = expected);
    }
    const bucket = this.buckets.get(keyOf(terms, target));
    for (let index = 0; bucket !== undefined && index < bucket.length; index++) {
      const entry = bucket[index];
      if (!sameTerms(entry.terms, terms, target)) continue;
      if (this.previous !== undefined) this.previous.next = entry;
      return (this.previous = entry);
    }
    return undefined;
  }
}
