// Under `debug`: names the queries whose order may differ between peers whose checksums agree.
import { linkedStore } from '../../memory/component-object.js';
import { isPair, OPERATOR_TERMS, OPERATOR_TYPE, type Term } from '../internals.js';

function describeTerm(term: Term): string {
  const inner = term[OPERATOR_TERMS];
  if (inner !== undefined) return `${term[OPERATOR_TYPE]}(${inner.map(describeTerm).join(', ')})`;
  return isPair(term) ? 'a pair' : (linkedStore(term)?.name ?? `{ ${Object.keys(term).join(', ')} }`);
}

/** A game that takes no checksum has no peer to differ from, so it is told nothing. */
export class LateQueries {
  /** A frame has ended, or a checksum been taken. */
  hasBegun = false;
  private readonly names: string[] = [];

  note(terms: readonly Term[]): void {
    if (this.hasBegun) this.names.push(`[${terms.map(describeTerm).join(', ')}]`);
  }

  warn(): void {
    this.hasBegun = true;
    while (this.names.length > 0) {
      console.warn(
        `stillheap: the query ${this.names.shift()} was first made after play began. A peer that makes it on another ` +
          'tick gets another order. Make it at set-up, or give createMemory `queryOrder: byId`.',
      );
    }
  }
}
