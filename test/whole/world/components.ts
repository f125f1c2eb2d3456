// The game's components, which between them have every kind of field and every lifetime.
import { bool, entityRef, f32, fixedArray, fixedString, handle, i32, objectRef, pooled } from 'stillheap';
import { smallString, smallVector, staticVector, u16, u8, type ComponentOptions, type Schema } from 'stillheap';
import { declareEvent, type Memory } from 'stillheap/bitecs';
import { named } from '../engine/run.js';
import type { Table } from '../objects/handles.js';
import type { Pool } from '../objects/pools.js';

/** A field's name tells its kind, in every component. These are the model's values for a clean row. */
export const CLEAN = {
  x: 0,
  mass: 2,
  isOn: 0,
  tint: [0, 0, 0],
  list: [],
  few: [],
  text: '',
  label: '',
  /** The `birth` of the target. */
  target: 0,
  object: undefined,
  /** A `Resource`. */
  sound: undefined,
  voice: undefined,
};
export type FieldName = keyof typeof CLEAN;
export type Row = Readonly<Partial<Record<FieldName, unknown>>>;

export const LIMITS = { list: Infinity, few: 3, text: Infinity, label: 8 };
export const OBJECTS = ['a', 'b', 'c'].map((name) => named(`objects.${name}`, {}));

export interface Declared {
  readonly name: string;
  readonly real: object;
  readonly clean: Row;
  readonly options: ComponentOptions;
}

export function declareComponents(memory: Memory, pool: Pool, table: Table, rows: number | undefined) {
  const list = smallVector(i32, 2);
  const sound = handle(table.real);
  const describe = (name: string, real: object, schema: Schema, options: ComponentOptions): Declared => {
    const clean = Object.fromEntries(Object.keys(schema).map((key) => [key, CLEAN[key]]));
    return { name, real: named(name, real), clean, options };
  };
  const declare = (name: string, schema: Schema, options: ComponentOptions = {}) =>
    describe(name, memory.component(name, schema, options), schema, options);
  const pooledRows = rows === undefined ? {} : { capacity: rows };
  const news = { x: i32, list, sound };
  const Ping = declareEvent(memory, 'Ping', news);
  return {
    Plain: describe('Plain', {}, {}, {}),
    Tag: declare('Tag', {}),
    Body: declare('Body', { x: f32, mass: f32 }, { defaults: { mass: CLEAN.mass } }),
    Rare: declare('Rare', { x: u16 }, { capacity: 2 }),
    Light: declare('Light', { isOn: bool, tint: fixedArray(u8, 3) }),
    Bag: declare('Bag', { list, few: staticVector(i32, LIMITS.few) }, pooledRows),
    Name: declare('Name', { text: smallString(4), label: fixedString(LIMITS.label) }),
    Link: declare('Link', { target: entityRef, object: objectRef() }),
    Sound: declare('Sound', { sound }),
    Voice: declare('Voice', { voice: pooled(pool.real), list }, pooledRows),
    Hit: declare('Hit', { list, text: smallString(4) }, { lifetime: 'frame' }),
    Ping: describe('Ping', Ping, news, {}),
    NextPing: describe('NextPing', Ping.next, news, {}),
    Kept: declare('Kept', { x: i32, list }, { snapshot: false }),
    Local: declare('Local', { list }, { local: true }),
  };
}
