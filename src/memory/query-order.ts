// The order that `createMemory` can give queries. It is a value to import, so that only its users bundle it.
import { IdOrder } from '../world/queries/id-order.js';
import type { WorldTables } from '../world/world-tables.js';

/** An order in which queries list their entities: `byId`. */
export interface QueryOrder {
  readonly name: 'byId';
  /** @internal */
  readonly create: (world: WorldTables) => IdOrder;
}

/** For `queryOrder`: queries list by id, so that peers agree whenever they first ask. */
export const byId: QueryOrder = { name: 'byId', create: (world) => new IdOrder(world) };
