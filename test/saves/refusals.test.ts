import { f32, ObjectPool, pooled, smallVector, u8 } from 'stillheap';
import { addComponent, addEntity, createRelation, deserialize, inspect, query, serialize } from 'stillheap/bitecs';
import { serializeInto, type Memory } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { hashInto } from '../../src/saves/format/hash.js';
import { seal, sectionStarts } from './fuzz.js';
import { expectError, smallWorld, unitWorld } from './support.js';

const schema = { x: f32, path: smallVector(u8, 0) };
const good = serialize(unitWorld(schema, [{ x: 1.5, path: [1, 2] }]).memory);
const changed = (at: number, byte: number) => good.map((old, index) => (index === at ? byte : old));
const encode = (text: string) => new TextEncoder().encode(text);

function expectRefusal(
  memory: Memory,
  bytes: unknown,
  name: 'UsageError' | 'CapacityError',
  why: RegExp,
  options = {},
) {
  const before = memory.checksum();
  expectError(() => deserialize(memory, bytes as Uint8Array, options), name, why);
  expect(memory.checksum()).toBe(before);
}

test.each([
  ['', 0x02cc5d05],
  ['abc', 0x32d153ff],
  ['Nobody inspects the spammish repetition', 0xe2293b2f],
])('the hash of %j is that of XXH32', (text, expected) => {
  const out = new DataView(new ArrayBuffer(4));
  hashInto(new DataView(encode(text).buffer), text.length, out, 0);
  expect(out.getUint32(0, true)).toBe(expected);
});

test('any view or buffer is accepted, aligned or not, and is left as it was', () => {
  const padded = Uint8Array.from([9, ...good, 9]);
  const shared = new Uint8Array(new SharedArrayBuffer(good.length));
  shared.set(good);
  const { world, memory } = unitWorld(schema);
  for (const bytes of [
    good.buffer,
    padded.subarray(1, -1),
    new DataView(padded.buffer, 1, good.length),
    shared.buffer,
  ]) {
    addEntity(world);
    deserialize(memory, bytes);
    expect(serialize(memory)).toEqual(good);
  }
  expect(Array.from(padded)).toEqual([9, ...good, 9]);
});

test.each([
  ['nothing', new Uint8Array(0), /is empty/],
  ['null', null, /needs a save as a Uint8Array or an ArrayBuffer, not null/],
  ['a string', 'iVNUSA0K', /not a string/],
  ['a promise', Promise.resolve(good), /not Promise/],
  ['JSON', encode('{"entities":[]}'), /not a stillheap save/],
  ['gzip', Uint8Array.of(0x1f, 0x8b, 8, 0), /Decompress them first/],
  ['base64', encode(btoa(String.fromCharCode(...good))), /base64/],
  ['a save that went through a string', encode(new TextDecoder().decode(good)), /as text/],
  ['a later format', changed(8, 2), /too new: it has format 2/],
  ['a later section', seal(changed(sectionStarts(good).at(-2)!, 100)), /too new.*section 100/],
  ['a save with more after it', Uint8Array.from([...good, 0]), /followed by 1 others/],
  ['a count that the bytes do not bear out', seal(changed(25, 0xff)), /malformed in the entities/],
])('%s is refused', (_, bytes, why) => {
  expectRefusal(unitWorld(schema, [{ x: 7 }]).memory, bytes, 'UsageError', why);
});

test('every cut and every changed byte is refused', () => {
  const { memory } = unitWorld(schema, [{ x: 7 }]);
  for (let at = 1; at < good.length; at++) {
    expectRefusal(memory, good.subarray(0, at), 'UsageError', /cut short/);
    expectRefusal(memory, changed(at, good[at] ^ 4), 'UsageError', at < 16 ? /save/ : /damaged/);
  }
});

test('an optional section of a later release is passed over', () => {
  const { world, memory } = unitWorld(schema);
  deserialize(memory, seal(Uint8Array.from([...good.subarray(0, 20), 200, 1, 0, 0, 0, 42, ...good.subarray(20)])));
  expect(inspect(world, 1)).toEqual({ Unit: { x: 1.5, path: [1, 2] } });
});

test('a save that does not fit names the budget', () => {
  const Likes = createRelation();
  const options = { relations: { Likes } };
  const from = unitWorld(schema, [{ path: Array(40).fill(1) }, { path: [1] }, {}]);
  for (const eid of [1, 2]) addComponent(from.world, eid, Likes(3));
  query(from.world, [from.Unit]);
  const bytes = serialize(from.memory, options);
  const to = (componentOptions = {}, budgets = {}) =>
    unitWorld(schema, [{ path: [5] }], componentOptions, budgets).memory;
  expectRefusal(to({}, { entities: 2 }), bytes, 'CapacityError', /Raise `entities`/, options);
  expectRefusal(to({}, { edges: 1 }), bytes, 'CapacityError', /2 edges.*Raise `edges`/, options);
  expectRefusal(to({ capacity: 2 }), bytes, 'CapacityError', /Unit has no room.*Raise `capacity`/, options);
  expectRefusal(to({}, { spillBytes: 64 }), bytes, 'CapacityError', /72 bytes.*Raise `spillBytes`/, options);
  expectRefusal(to(), bytes, 'CapacityError', /Raise `maxQueries`/, { ...options, maxQueries: 0 });
  const pool = new ObjectPool({ name: 'voices', capacity: 2, create: () => ({}) });
  expectRefusal(unitWorld({ ...schema, voice: pooled(pool) }).memory, bytes, 'CapacityError', /voices/, options);
  for (const debug of [false, true]) {
    const exact = to({ capacity: 3 }, { entities: 3, edges: 2, spillBytes: 72, debug });
    deserialize(exact, bytes, options);
    expect(exact.checksum()).toBe(from.memory.checksum());
  }
});

test('serializeInto writes what serialize does, and says how much room it needs', () => {
  const { memory } = unitWorld(schema, [{ x: 1.5, path: [1, 2] }]);
  const buffer = new Uint8Array(good.length + 2).fill(0xee);
  expect(serializeInto(memory, buffer.subarray(1))).toBe(good.length);
  expect(Array.from(buffer)).toEqual([0xee, ...good, 0xee]);
  for (let length = 0; length < good.length; length++) {
    expectError(
      () => serializeInto(memory, new Uint8Array(length)),
      'CapacityError',
      RegExp(`takes ${good.length} bytes`),
    );
  }
  expectError(() => serializeInto(memory, buffer.buffer as never), 'UsageError', /not ArrayBuffer/);
});

test.each([
  [{ relation: {} }, /has no option relation\. It has components, relations/],
  [{ relations: [createRelation()] }, /by name/],
  [{ relations: { Tag: {} } }, /Tag does not belong in `relations`/],
  [{ components: { Likes: createRelation() } }, /it is a relation/],
  [{ components: { Unit: {} } }, /two components or relations are called Unit/],
  [{ omit: ['Unit.z'] }, /`omit` has "Unit.z", which names nothing/],
  [{ omit: 'Unit' }, /must be arrays/],
  [{ keys: { 'Unit.x': { keyof: String } } }, /keyof is not one/],
  [{ version: 1.5 }, /version must be a whole number/],
  [{ allocators: [{}] }, /only allocators on memory.heap/],
])('bad options are refused by both calls: case %#', (options, why) => {
  const { memory } = unitWorld(schema);
  expectError(() => serialize(memory, options as never), 'UsageError', why);
  expectRefusal(memory, good, 'UsageError', why, options);
});

test('both calls need an open memory', () => {
  const { world, memory } = smallWorld();
  expectError(() => serialize(world as never), 'UsageError', /needs a memory first/);
  memory.dispose();
  expectError(() => deserialize(memory, good), 'UsageError', /disposed/);
});

test('a save that needs the objects of a disposed pool is refused', () => {
  const { world, memory } = smallWorld();
  const pool = new ObjectPool({ name: 'Voices', capacity: 2, create: () => ({}) });
  addEntity(world, memory.component('Voice', { voice: pooled(pool) }));
  const options = { omit: ['Voice.voice'] };
  const bytes = serialize(memory, options);
  pool.dispose();
  expectRefusal(memory, bytes, 'UsageError', /Voices has been disposed/, options);
});
