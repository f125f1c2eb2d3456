import { describeValue } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import type { Store } from '../stores/store.js';

const STORE: unique symbol = Symbol('stillheap.store');

/**
 * bitECS's serializers index every enumerable array by entity, which would send the wrong rows. They refuse a
 * component with an enumerable property that is not an array, and name it in their error.
 */
const SERIALIZER_GUARD = '(pooled rows do not travel through bitecs/serialization)';

/** The object that users hold and bitECS takes for the component. */
export function createComponentObject(store: Store): object {
  const component = Object.fromEntries(store.access);
  if (store.pooledRows && store.columns.length > 0) component[SERIALIZER_GUARD] = true;
  return Object.freeze(Object.defineProperty(component, STORE, { value: store }));
}

export function linkedStore(component: unknown): Store | undefined {
  return (component as { [STORE]?: Store } | undefined)?.[STORE];
}

/**
 * The index of an entity's values in the component's columns, in O(1). It does not change while the entity has the
 * component. Throws a `UsageError` if the entity does not have it.
 */
export function rowOf(component: object, eid: number): number {
  const store = linkedStore(component);
  if (store !== undefined) return store.rows.rowOf(eid);
  throw new UsageError(`rowOf needs a component from memory.component, not ${describeValue(component)}.`);
}
