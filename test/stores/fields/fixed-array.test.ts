import { createSnapshotSerializer } from 'bitecs/serialization';
import { bool, f32, f64, fixedArray, i16, u8, UsageError } from 'stillheap';
import { addEntity, removeEntity, rowOf } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { layouts, setUp } from '../every-field.js';

describe.each(layouts)('in the layout %o', (layout) => {
  test.each([u8, i16, f32, f64])('rows of $name lie end to end, and start at their default', (type) => {
    const { world, memory } = setUp({ entities: 7 });
    const defaults = { axis: [1, 2, 3] };
    const Spin = memory.component('Spin', { axis: fixedArray(type, 3) }, { ...layout, defaults });
    defaults.axis[0] = 9;
    const [a, b, c] = [1, 2, 3].map(() => addEntity(world, Spin));
    Spin.axis.set(b, 1, 7);
    Spin.axis.copyFrom(c, [4, 5, 6]);
    expect([Spin.axis.view.length, Spin.axis.offset(b)]).toEqual([24, rowOf(Spin, b) * 3]);
    expect([...Spin.axis.view].slice(Spin.axis.offset(a)).slice(0, 9)).toEqual([1, 2, 3, 1, 7, 3, 4, 5, 6]);
    expect([Spin.axis.get(b, 1), Spin.axis.copyTo(c, [0, 0, 0])]).toEqual([7, [4, 5, 6]]);

    const start = Spin.axis.offset(b);
    removeEntity(world, b);
    expect([...Spin.axis.view.subarray(start - 1, start + 4)]).toEqual([3, 0, 0, 0, 4]);
    expect(Spin.axis.toArray(addEntity(world, Spin))).toEqual([1, 2, 3]);
  });

  test('arrays and flags are rolled back, and count in the checksum', () => {
    const { world, memory } = setUp();
    const schema = { color: fixedArray(u8, 3), axis: fixedArray(f32, 2), isOn: bool };
    const Lamp = memory.component('Lamp', schema, { ...layout, defaults: { isOn: true } });
    const eid = addEntity(world, Lamp);
    const snapshot = memory.createSnapshot();
    memory.save(snapshot);
    const sums = [memory.checksum()];
    Lamp.color.set(eid, 2, 1);
    sums.push(memory.checksum());
    Lamp.axis.set(eid, 1, 0.5);
    sums.push(memory.checksum());
    Lamp.isOn[rowOf(Lamp, eid)] = 0;
    sums.push(memory.checksum());
    memory.restore(snapshot);

    expect([new Set(sums).size, memory.checksum()]).toEqual([4, sums[0]]);
    expect([Lamp.color.get(eid, 2), Lamp.axis.get(eid, 1), Lamp.isOn[rowOf(Lamp, eid)]]).toEqual([0, 0, 1]);
    expect(Lamp.isOn).toBeInstanceOf(Uint8Array);
    expect(memory.report().regions.find(({ name }) => name === 'Lamp.axis')?.bytes).toBe(Lamp.axis.view.byteLength);
  });
});

test('misuse is refused, and no neighbour is written', () => {
  const { world, memory } = setUp();
  const Spin = memory.component('Spin', { axis: fixedArray(f32, 2) });
  const eid = addEntity(world, Spin);
  for (const index of [-1, 2, 0.5, NaN]) expect(() => Spin.axis.set(eid, index, 1)).toThrow(/Spin.axis: index/);
  expect(() => Spin.axis.copyFrom(eid, [1, 2, 3])).toThrow(/array of 2 numbers, not one of 3/);
  expect(() => Spin.axis.copyTo(eid, new Float32Array(1))).toThrow(UsageError);
  expect(() => Spin.axis.get(eid + 1, 0)).toThrow(/does not have the component Spin/);
  expect(Spin.axis.view.some((value) => value !== 0)).toBe(false);
  expect(() => createSnapshotSerializer(world, [Spin], new ArrayBuffer(64))()).toThrow(/Invalid array type/);
});

test.each([
  [/length must be/, () => fixedArray(f32, 0), undefined],
  [/not an element type/, () => fixedArray(bool as never, 2), undefined],
  [/default must be an array of 2 numbers, not 1/, () => fixedArray(f32, 2), 1],
  [/element 256 is not a value of type u8/, () => fixedArray(u8, 2), [0, 256]],
  [/default must be true or false, not 2/, () => bool, 2],
])('a bad declaration is refused: %s', (message, type, value) => {
  const { memory } = setUp();
  const { usedBytes } = memory.heap;
  expect(() => memory.component('C', { a: type() }, { defaults: { a: value } as never })).toThrow(message);
  expect(memory.heap.usedBytes).toBe(usedBytes);
});
