import fc from 'fast-check';
import { CapacityError, f32, f64, logged, PoolAllocator, struct, u16, u8, UsageError } from 'stillheap';
import { createMemory, createWorld } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { anyType, anyValue, convert, createAllocator, failEachAllocation } from '../support.js';

const Contact = struct({ kind: u8, depth: f64, body: u16, x: f32 }, { name: 'Contact' });

test('is padded as C pads it', () => {
  expect(Contact).toMatchObject({ bytes: 24, align: 8, offsets: { kind: 0, depth: 8, body: 16, x: 20 } });
  expect(struct({ a: u16, b: u8 })).toMatchObject({ bytes: 4, align: 2 });
});

test('records start at zero and no field touches another, whichever allocation fails', () => {
  const anyFields = fc.array(fc.tuple(anyType, anyValue), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(anyFields, fc.nat(4), (fields, length) => {
      const layout = struct(Object.fromEntries(fields.map(([type], index) => [`f${index}`, type])));
      failEachAllocation((allocator) => {
        const records = layout.bind(allocator);
        const members = Object.values(records.fields);
        const [single, array] = [records.tryCreate(), records.tryCreateArray(length)];
        const items = Array.from({ length: array && records.length(array) }, (_, index) => records.at(array, index));
        expect(items.length).toBe(array && length);
        const all = single === 0 ? items : [...items, single];
        const read = () => all.map((record) => members.map((member) => member.get(record)));
        expect(read()).toEqual(all.map(() => fields.map(() => 0)));
        all.forEach((record, row) => members.forEach((member, index) => member.set(record, fields[index][1] + row)));
        expect(read()).toEqual(all.map((_, row) => fields.map(([type, value]) => convert(type, value + row))));
        for (const { view, offset, stride, get } of members) {
          expect(items.map((_, index) => view[offset(items[0]) + index * stride])).toEqual(
            items.map((item) => get(item)),
          );
        }
        for (const address of [single, array]) if (address !== 0) records.free(address);
      });
    }),
  );
});

test('fills a pool of its own size exactly', () => {
  const contacts = Contact.bind(new PoolAllocator(createAllocator(), { chunkBytes: Contact.bytes, chunks: 2 }));
  const first = contacts.create();
  contacts.create();
  expect(() => contacts.create()).toThrow(CapacityError);
  contacts.free(first);
  expect(() => contacts.free(first)).toThrow(UsageError);
});

test('refuses bad layouts, lengths, indices and addresses', () => {
  for (const schema of [{}, { x: Number }, undefined]) expect(() => struct(schema)).toThrow(UsageError);
  const contacts = Contact.bind(createAllocator());
  for (const length of [-1, 0.5, NaN, 2 ** 29]) expect(() => contacts.createArray(length)).toThrow(UsageError);
  const array = contacts.createArray(2);
  for (const index of [-1, 2, 0.5]) expect(() => contacts.at(array, index)).toThrow(/out of range/);
  expect(() => contacts.at(contacts.create(), 0)).toThrow(/not the address of an array/);
  for (const address of [0, -8, array + 4, NaN, 2 ** 29]) {
    expect(() => contacts.fields.x.set(address, 1)).toThrow(/Contact.x: .* is not the address of a record/);
  }
});

test('a field refuses a record of a layer that a restore has undone, though the allocator under it stays', () => {
  const memory = createMemory(createWorld(), { entities: 1, heapBytes: 1 << 18 });
  const pool = new PoolAllocator(memory.heap, { chunkBytes: Contact.bytes, chunks: 1 });
  const snapshot = memory.createSnapshot();
  memory.save(snapshot);
  const contacts = Contact.bind(logged(pool));
  const contact = contacts.create();
  memory.restore(snapshot);
  expect(() => contacts.fields.kind.get(contact)).toThrow(/is gone/);
});
