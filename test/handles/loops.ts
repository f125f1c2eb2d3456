import { HandleTable, ObjectPool } from 'stillheap';
import { ITEMS } from './items.js';

export function poolsOfEveryKind() {
  const pools = Object.values(ITEMS).map((create) => new ObjectPool({ capacity: 2, create, reset() {} }));
  const foreign = {};
  return () => {
    for (let index = 0; index < pools.length; index++) {
      pools[index].release(pools[index].acquire());
      pools[index].owns(foreign);
    }
  };
}

export function handlesWithDisposer() {
  const table = new HandleTable({ capacity: 4, dispose() {} });
  return () => table.release(table.create(table));
}
