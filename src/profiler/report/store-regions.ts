// Telling which regions of a heap are a store's.
import type { Region } from '../../heap/heap.js';
import type { CountBudget } from './inventory.js';

/** A store names its columns `Component.field`, and its row tables `Component rows`. */
export function isRegionOf(store: CountBudget, { name, owner }: Region): boolean {
  return !owner && (name === `${store.name} rows` || name.startsWith(`${store.name}.`));
}
