// Finding a query from its terms.
import { OPERATOR_TERMS, OPERATOR_TYPE, pairTarget } from '../internals.js';
import type { TrackedQuery } from '../../world/queries/tracked-query.js';

interface Operator {
  readonly [OPERATOR_TYPE]?: string;
  readonly [OPERATOR_TERMS]?: readonly Operator[];
}

type Terms = readonly (Operator | undefined)[];

interface Entry {
  readonly terms: Terms;
  query: TrackedQuery;
  /** The entry that was asked for after this one last time. */
  next: Entry | undefined;
}

function sameTerms(known: Terms, asked: Terms): boolean {
  if (known.length !== asked.length) return false;
  for (let index = 0; index < known.length; index++) {
    if (known[index] !== asked[index] && !sameOperator(known[index], asked[index])) return false;
  }
  return true;
}

/** `Not(A)` is a new object each time it is written. */
function sameOperator(known: Operator | undefined, asked: Operator | undefined): boolean {
  const terms = known?.[OPERATOR_TERMS];
  if (terms === undefined || known?.[OPERATOR_TYPE] !== asked?.[OPERATOR_TYPE]) return false;
  return sameTerms(terms, asked?.[OPERATOR_TERMS] ?? []);
}

/** The caller may go on to change its array, and the operators in it. */
function copyTerms(terms: Terms): Operator[] {
  return terms.map((term) => {
    const inner = term?.[OPERATOR_TERMS];
    return inner ? { [OPERATOR_TYPE]: term?.[OPERATOR_TYPE], [OPERATOR_TERMS]: copyTerms(inner) } : (term as Operator);
  });
}

/** A pair, since games make a query for each target. Failing that, the last component named. */
function keyOf(terms: Terms): unknown {
  let key: Operator | undefined;
  for (let index = 0; index < terms.length; index++) {
    key = terms[index];
    if (pairTarget(key) !== undefined) break;
  }
  const inner = key?.[OPERATOR_TERMS];
  return inner === undefined ? key : keyOf(inner);
}

/** Finds a query from its terms without building bitECS's string key. It compares contents, never the array. */
export class QueryCache {
  private readonly buckets = new Map<unknown, Entry[]>();
  private previous: Entry | undefined = undefined;

  find(terms: Terms): TrackedQuery | undefined {
    // Systems run in the same order every frame, so the entry that followed last time is nearly always the one.
    const expected = this.previous?.next;
    const entry = expected !== undefined && sameTerms(expected.terms, terms) ? expected : this.search(terms);
    if (entry === undefined) return undefined;
    this.previous = entry;
    return entry.query;
  }

  remember(terms: Terms, query: TrackedQuery): void {
    const entry = this.search(terms);
    if (entry !== undefined) {
      entry.query = query;
      return;
    }
    const key = keyOf(terms);
    this.buckets.set(key, [...(this.buckets.get(key) ?? []), { terms: copyTerms(terms), query, next: undefined }]);
  }

  clear(): void {
    this.buckets.clear();
    this.previous = undefined;
  }

  private search(terms: Terms): Entry | undefined {
    const bucket = this.buckets.get(keyOf(terms));
    if (bucket === undefined) return undefined;
    for (let index = 0; index < bucket.length; index++) {
      const entry = bucket[index];
      if (!sameTerms(entry.terms, terms)) continue;
      if (this.previous !== undefined) this.previous.next = entry;
      return entry;
    }
    return undefined;
  }
}
