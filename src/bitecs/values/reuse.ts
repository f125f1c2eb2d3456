// `reuseComponents`: lets a module that declares components be evaluated again, as a hot reload does.
import { describeValue } from '../../heap/arguments.js';
import { CapacityError, UsageError } from '../../heap/errors.js';
import { labelOf, requireStore } from '../../memory/component-object.js';
import type { FieldValues } from '../../stores/fields/field.js';
import { Needs } from '../../stores/needs.js';
import { showRow, writeValues } from '../../stores/row-values.js';
import type { ComponentOptions, Schema } from '../../stores/schema.js';
import type { Store } from '../../stores/store.js';
import { addComponent, removeComponent } from '../calls/lifecycle.js';
import { requireMemory, type Memory } from '../memory.js';

const REUSING = new WeakSet<Memory>();

const sourceOf = (type: unknown): unknown => (type as { source?: unknown } | undefined)?.source;
const storeOf = (component: object): Store => requireStore('reuseComponents', component);

/** Equal for two declarations that would make the same store. */
function describe(schema: Schema, options: ComponentOptions): string {
  const { capacity, defaults = {}, lifetime, snapshot = true, local = false, clean = true } = options;
  const fields = Object.entries(schema).map(([key, type]) => [key, type && labelOf(type)]);
  return JSON.stringify([fields, capacity, defaults, lifetime, snapshot, local, clean], (_, value: unknown) =>
    // JSON would lose NaN, drop a function and throw at a bigint.
    typeof value === 'object' || value === undefined ? value : `${typeof value} ${describeValue(value)}`,
  );
}

function requireSameSources({ name, schema: old }: Store, schema: Schema): void {
  for (const key of Object.keys(schema)) {
    const [before, now] = [sourceOf(old[key]), sourceOf(schema[key])];
    if (before === undefined || now === undefined || before === now) continue;
    throw new UsageError(
      `${name}.${key} is declared again with another table or pool. Make that in a module that is not reloaded.`,
    );
  }
}

function canHold(field: FieldValues | undefined, value: unknown): boolean {
  try {
    field?.check(value, 'the value');
    return field !== undefined;
  } catch (error) {
    if (error instanceof UsageError || error instanceof CapacityError) return false;
    throw error;
  }
}

/** Prepares a row of `store` for each entity, with those of its values in `old` that still have a field to hold them. */
function prepareRows(store: Store, old: Store, eids: readonly number[]): void {
  const needs = new Needs();
  needs.add(store, eids.length);
  needs.require();
  for (const eid of eids) {
    const kept = Object.entries(showRow(old, eid)).filter(([key, value]) =>
      canHold(store.values[store.keys.indexOf(key)], value),
    );
    writeValues(store, eid, store.prepare(eid, true), Object.fromEntries(kept));
  }
}

/** A component, and its `next` if it is an event. */
function partsOf(component: object): object[] {
  return 'next' in component && !('next' in storeOf(component).schema)
    ? [component, component.next as object]
    : [component];
}

/** Takes a component that is no longer declared out of the report. */
function retire({ inventory }: Memory, component: object): void {
  for (const part of partsOf(component)) inventory.stores.splice(inventory.stores.indexOf(storeOf(part)), 1);
}

/** Moves every entity from `old` to `component`. If they do not fit, none is moved. */
function replace(memory: Memory, old: object, component: object, commit: () => void): void {
  const { world, entities } = memory.state;
  const everyId = Array.from({ length: entities.highestEid }, (_, index) => index + 1);
  const moves = partsOf(old).map((from, index) => ({
    from,
    to: partsOf(component)[index] as object | undefined,
    eids: everyId.filter((eid) => storeOf(from).rows.has(eid)),
  }));
  let isPrepared = false;
  try {
    for (const { from, to, eids } of moves) if (to) prepareRows(storeOf(to), storeOf(from), eids);
    isPrepared = true;
    commit();
    for (const { from, to, eids } of moves) {
      for (const eid of eids) {
        // Observers run in between, and may remove any entity.
        if (to && storeOf(from).rows.has(eid)) addComponent(world, eid, to);
        if (storeOf(from).rows.has(eid)) removeComponent(world, eid, from);
      }
    }
  } finally {
    for (const { to, eids } of moves) if (to) for (const eid of eids) storeOf(to).abandon(eid);
    retire(memory, isPrepared ? old : component);
  }
}

/**
 * From now on a name that is declared again stands for the same component, with its entities and values. If its fields
 * or options have changed, they move to a new component. For hot reload, in the module that makes the memory.
 */
export function reuseComponents(memory: Memory): void {
  requireMemory('reuseComponents', memory);
  const { steps } = memory;
  const { declare } = steps;
  if (REUSING.has(memory)) return;
  REUSING.add(memory);
  const byName = new Map(memory.components.map((component) => [storeOf(component).name, component]));
  steps.declare = (names, schema, options) => {
    const old = byName.get(names[0]);
    if (old !== undefined) {
      const store = storeOf(old);
      requireSameSources(store, schema);
      const isAlike = partsOf(old).length === names.length;
      if (isAlike && describe(store.schema, store.options) === describe(schema, options)) return old;
    }
    const component = declare(names, schema, options);
    const commit = (): void => void byName.set(names[0], component);
    if (old === undefined) commit();
    else replace(memory, old, component, commit);
    return component;
  };
}
