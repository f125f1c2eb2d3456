import { CapacityError, FixedString, fixedString } from 'stillheap';
import { createMemory, createWorld, removeEntity } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';

describe.each([{}, { capacity: 3 }])('in a store with %j', (options) => {
  function setUp(bytes) {
    const world = createWorld();
    const memory = createMemory(world, { entities: 10 });
    const Name = memory.component('Name', { text: fixedString(bytes) }, options);
    return { world, memory, text: Name.text, Named: memory.archetype(Name) };
  }

  test('names round-trip, and one byte too many is refused, never cut', () => {
    const { text, Named } = setUp(4);
    const names = ['', 'Zoë', '🚀'];
    const eids = names.map(() => Named.spawn());
    names.forEach((name, index) => text.set(eids[index], name));
    expect(() => text.set(eids[1], 'a🚀')).toThrow(
      new CapacityError('Name.text has no room for 5 bytes of UTF-8: its limit is 4 bytes. Raise `bytes`.'),
    );
    expect([
      text.trySet(eids[1], 'abcë'),
      text.tryAppend(eids[1], 'y'),
      text.tryAppendNumber(eids[1], 1),
    ]).not.toContain(true);
    expect(eids.map((eid) => text.get(eid))).toEqual(names);
  });

  test('appends, compares and hashes as a FixedString does', () => {
    const { memory, text, Named } = setUp(24);
    const eid = Named.spawn();
    const line = new FixedString(memory.frame, 30);
    line.set('hp ');
    text.set(eid, line);
    text.appendNumber(eid, 12.345, 1);
    text.append(eid, '%');
    expect([text.get(eid), text.byteLength(eid), text.view[text.offset(eid)]]).toEqual(['hp 12.3%', 8, 0x68]);
    expect(text.compare(eid, line)).toBe(1);
    line.append('12.3%');
    expect([text.equals(eid, line), text.hash(eid)]).toEqual([true, line.hash()]);
    text.clear(eid);
    expect(text.get(eid)).toBe('');
  });

  test('a reused row is empty, and a removed one is refused', () => {
    const { world, text, Named } = setUp(8);
    const eid = Named.spawn();
    text.set(eid, 'Ada');
    removeEntity(world, eid);
    expect(() => text.get(eid)).toThrow(/does not have the component Name/);
    expect(text.get(Named.spawn())).toBe('');
  });

  test('the checksum follows the text, and not the bytes left behind it', () => {
    const { memory, text, Named } = setUp(8);
    const eid = Named.spawn();
    const sums = ['ab', 'abcdefgh', 'ab', 'ba', 'ab\0'].map((name) => (text.set(eid, name), memory.checksum()));
    expect(sums[0]).toBe(sums[2]);
    expect(new Set(sums).size).toBe(4);
  });
});
