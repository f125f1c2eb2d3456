// Adding and removing several components as one change.
import { keepFirst, throwIfAny, type FirstError } from '../../heap/first-error.js';
import { requireUsable } from '../../memory/component-object.js';
import type { Needs } from '../../stores/needs.js';
import { isAlive } from '../../world/entities/entity-index.js';
import type { BitecsWorld } from '../bitecs-world.js';
import type { ItemNeeds } from './item-needs.js';
import type { Items } from './items.js';
import { noSuchEntity } from './pairs.js';

type Verdict = Pick<Needs, 'isMet' | 'require'>;

const NO_NEEDS: Verdict = { isMet: () => true, require() {} };

/**
 * The components of a call that names several. They are copied here, so that the call needs no array of its own, and
 * their budgets are checked together: all fit, or none is added. It is a stack, because observers make calls too.
 */
export class ChangeList {
  private top = 0;
  private readonly items: unknown[] = [];
  /** Set by the world's first memory. Until then there is no budget to count against. */
  counter: ItemNeeds | undefined = undefined;

  constructor(
    private readonly state: BitecsWorld,
    private readonly steps: Items,
  ) {}

  private push(item: unknown): void {
    this.items[this.top++] = item;
  }

  /** Pushes the first `count` of up to six named arguments. Returns the `start` to give `add` or `remove`. */
  pushNamed(count: number, a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown, f?: unknown): number {
    if (count > 0) this.push(a);
    if (count > 1) this.push(b);
    if (count > 2) this.push(c);
    if (count > 3) this.push(d);
    if (count > 4) this.push(e);
    if (count > 5) this.push(f);
    return this.top - count;
  }

  pushAll(items: readonly unknown[]): number {
    const start = this.top;
    for (let index = 0; index < items.length; index++) if (index in items) this.push(items[index]);
    return start;
  }

  /** Adds the items to an entity, or to a new one if `eid` is undefined. Returns the entity. */
  add(start: number, eid: number | undefined): number {
    const { state, items, top } = this;
    const { carrier } = state;
    const preparedCount = carrier?.preparedCount ?? 0;
    try {
      this.measure(start, eid ?? 0).require();
      if (carrier !== undefined) for (let index = start; index < top; index++) carrier.prepare(eid ?? 0, items[index]);
      const target = eid ?? state.createEntity();
      const birth = state.entities.births[target];
      let index = start;
      try {
        for (; index < top; index++) if (!this.steps.add(target, items[index])) items[index] = undefined;
      } catch (error) {
        this.counter?.takeBack(error, items[index], target, birth, eid ? items.slice(start, index) : undefined);
        throw error;
      }
      return target;
    } finally {
      this.top = start;
      carrier?.abandon(preparedCount);
    }
  }

  remove(start: number, eid: number): void {
    const { state, items, top } = this;
    try {
      if (!isAlive(state.entities.index, eid)) throw noSuchEntity('remove', eid);
      let first: FirstError;
      for (let index = start; index < top; index++) {
        try {
          this.steps.remove(eid, items[index]);
        } catch (error) {
          // A disposer's error waits. An observer's ends the call, as in bitECS.
          const record = this.steps.recordFor(items[index]);
          if (record?.store === undefined || (record.page.settled[eid] & record.bit) !== 0) throw error;
          first = keepFirst(first, error);
        }
      }
      throwIfAny(first);
    } finally {
      this.top = start;
    }
  }

  /** What adding one item would take. Valid until the next call. */
  needsOf(item: unknown, eid: number): Verdict {
    this.push(item);
    return this.measureAndPop(this.top - 1, eid);
  }

  /** What a new entity with these items would take. */
  needsOfAll(items: readonly unknown[]): Verdict {
    return this.measureAndPop(this.pushAll(items), 0);
  }

  private measureAndPop(start: number, eid: number): Verdict {
    try {
      return this.measure(start, eid);
    } finally {
      this.top = start;
    }
  }

  private measure(start: number, eid: number): Verdict {
    const { counter, items } = this;
    counter?.clear();
    for (let index = start; index < this.top; index++) {
      if (counter !== undefined) counter.count(items[index], eid);
      else if (this.steps.recordFor(items[index]) === undefined) requireUsable(items[index], undefined);
    }
    return counter?.needs ?? NO_NEEDS;
  }
}
