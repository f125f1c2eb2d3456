// The kind of field that holds an object from a pool.
import { ObjectPool } from '../../../handles/object-pool.js';
import { describeValue } from '../../../heap/arguments.js';
import { UsageError } from '../../../heap/errors.js';
import type { FieldBudgets } from '../budgets.js';
import type { Field, FieldSite, FieldType } from '../field.js';

/** One pooled object for each entity: acquired when the component is added, released when it goes. */
export interface PooledField<Item> {
  /** The entity's object, in O(1). Do not release it, or keep it after the component has gone. */
  get(eid: number): Item;
}

class PooledRows<Item extends object = object> implements Field<PooledField<Item>> {
  readonly access: PooledField<Item>;
  readonly supply: ObjectPool<Item>;
  private readonly items: (Item | undefined)[];

  constructor(
    pool: ObjectPool<Item>,
    private readonly site: FieldSite,
  ) {
    this.supply = pool;
    this.items = Array.from({ length: site.rowCount }, () => undefined);
    this.access = new PooledAccess(this.items, site.rows, pool);
  }

  /** `refill` brings the object. */
  initialize(): void {}

  release(row: number): void {
    const item = this.items[row];
    this.items[row] = undefined;
    if (item !== undefined) this.supply.release(item);
  }

  /** The insides of JS objects are not part of the world's state. */
  hash(): void {}

  show(row: number): Item | undefined {
    return this.items[row];
  }

  /** What `show` gave is accepted, so that one row's values can be given to another. */
  check(value: unknown): void {
    if (this.supply.owns(value as Item)) return;
    throw new UsageError(`${this.site.name} takes no value: each entity has an object of its own from the pool.`);
  }

  /** The row keeps the object that it was lent. */
  write(): void {}

  copy(): void {}

  addBudgets(budgets: FieldBudgets): void {
    budgets.addPool(this.supply);
  }

  refill(row: number): void {
    this.items[row] ??= this.supply.acquire();
  }
}

class PooledAccess<Item> implements PooledField<Item> {
  constructor(
    private readonly items: (Item | undefined)[],
    private readonly rows: FieldSite['rows'],
    private readonly pool: { acquire(): Item },
  ) {}

  /** A row lacks its object if `create` has thrown during a restore, and then takes it now. */
  get(eid: number): Item {
    return (this.items[this.rows.rowOf(eid)] ??= this.pool.acquire());
  }
}

/** The field type of an object from `pool`. */
export function pooled<Item extends object>(pool: ObjectPool<Item>): FieldType<PooledField<Item>> {
  if (!(pool instanceof ObjectPool)) throw new UsageError(`pooled needs an ObjectPool, not ${describeValue(pool)}.`);
  return { label: `pooled(${pool.name})`, source: pool, bind: (site: FieldSite) => new PooledRows(pool, site) };
}
