// A world with all that the calls of this folder keep for it.
import { BirthOrder } from '../world/entities/birth-order.js';
import { BitecsWorld } from './bitecs-world.js';
import type { EntityIndex } from './internals.js';
import { ChangeList } from './items/change-list.js';
import { Items } from './items/items.js';
import { QueryRegistry } from './terms/query-registry.js';

export class AdoptedWorld extends BitecsWorld {
  readonly items: Items = new Items(this);
  readonly changes: ChangeList = new ChangeList(this, this.items);
  readonly birthOrder = new BirthOrder();
  registry: QueryRegistry = new QueryRegistry(this);

  override reset(index: EntityIndex): void {
    super.reset(index);
    this.registry = new QueryRegistry(this);
  }
}
