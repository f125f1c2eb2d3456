// The object that stands for a declared component, and the way from it to its store.
import { describeValue } from '../heap/arguments.js';
import { isElementType } from '../heap/element-types.js';
import { UsageError } from '../heap/errors.js';
import type { Schema } from '../stores/schema.js';
import type { Store } from '../stores/store.js';
import type { WorldMemory } from '../world/world-tables.js';

const STORE: unique symbol = Symbol('stillheap.store');

/**
 * bitECS's serializers index every enumerable array by entity, which would send the wrong rows. They refuse a
 * component with an enumerable property that is not an array, and name it in their error.
 */
const SERIALIZER_GUARD = '(pooled rows do not travel through bitecs/serialization)';

/** A field's type as a schema writes it. */
export function labelOf(type: Schema[string]): string {
  return isElementType(type) ? type.name : type.label;
}

/** Has Node log `text` in place of the heap that the object leads to. */
function logBriefly(target: object, text: string): void {
  Object.defineProperty(target, Symbol.for('nodejs.util.inspect.custom'), { value: () => text });
}

/** The object that users hold and bitECS takes for the component. An event has a `next`. */
export function createComponentObject(store: Store, next: object | undefined): object {
  const { name, access, schema } = store;
  const component = Object.fromEntries(access);
  if (store.pooledRows && store.values.length > store.fields.length) component[SERIALIZER_GUARD] = true;
  const fields = Array.from(access, ([key, field]) => {
    const label = labelOf(schema[key]);
    if (!ArrayBuffer.isView(field)) logBriefly(field as object, `${name}.${key}: ${label}`);
    return ` ${key}: ${label}`;
  });
  if (next !== undefined) Object.defineProperty(component, 'next', { value: next });
  // What a browser's console calls it.
  Object.defineProperty(component, Symbol.toStringTag, { value: name });
  logBriefly(component, `${name} {${fields.join()}${fields.length > 0 ? ' ' : ''}}`);
  return Object.freeze(Object.defineProperty(component, STORE, { value: store }));
}

/** Marks an archetype, which is easily passed where a component belongs. */
export const ARCHETYPE: unique symbol = Symbol('stillheap.archetype');

/** Throws a `UsageError` for what bitECS would quietly take for a tag. `memory` is the world's. */
export function requireUsable(component: unknown, memory: WorldMemory | undefined): void {
  const store = linkedStore(component);
  if (store !== undefined && memory?.storeOf(component as object) === undefined) {
    throw new UsageError(`${store.name} belongs to another world's memory, or to one that has been disposed.`);
  }
  if ((component as { [ARCHETYPE]?: true } | undefined)?.[ARCHETYPE]) {
    throw new UsageError('An archetype is not a component: call its spawn(), and query for its components.');
  }
}

export function linkedStore(component: unknown): Store | undefined {
  return (component as { [STORE]?: Store } | undefined)?.[STORE];
}

/** The component's store. Throws a `UsageError` if no memory declared it. */
export function requireStore(owner: string, component: unknown): Store {
  const store = linkedStore(component);
  if (store !== undefined) return store;
  throw new UsageError(`${owner} needs a component from memory.component, not ${describeValue(component)}.`);
}

/**
 * The index of an entity's values in the component's columns, in O(1). It does not change while the entity has the
 * component. Throws a `UsageError` if the entity does not have it.
 */
export function rowOf(component: object, eid: number): number {
  return requireStore('rowOf', component).rows.rowOf(eid);
}
