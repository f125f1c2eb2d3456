import fc from 'fast-check';
import { CapacityError, FixedString, SmallString, UsageError } from 'stillheap';
import { expect, test } from 'vitest';
import { createAllocator, failEachAllocation, fits } from '../support.js';
import { anyTextProgram, runTextProgram } from './text-model.js';

test('agrees with the model, whichever allocation fails, and leaks nothing', () => {
  const property = fc.property(anyTextProgram, fc.constantFrom(0, 1, 4, 7, 40), (program, inlineBytes) => {
    failEachAllocation((allocator) => {
      let text;
      if (!fits(() => (text = new SmallString(allocator, inlineBytes)))) return;
      runTextProgram(program, text, () => allocator.requests === allocator.failAt + 1);
      text.dispose();
    });
  });
  fc.assert(property, { numRuns: 60 });
});

test('stays inline to the last byte, spills past it, and comes back only when told', () => {
  const allocator = createAllocator();
  const text = new SmallString(allocator, 4);
  const inlineUse = allocator.usedBytes;
  text.set('Zoë');
  expect([text.isInline, text.capacityBytes, allocator.usedBytes]).toEqual([true, 4, inlineUse]);
  text.append('!');
  expect([text.isInline, text.capacityBytes, text.toString()]).toEqual([false, 8, 'Zoë!']);
  text.set('Al');
  expect(text.isInline).toBe(false);
  text.shrinkToFit();
  expect([text.isInline, allocator.usedBytes, text.toString()]).toEqual([true, inlineUse, 'Al']);
  text.reserve(50);
  expect([text.tryReserve(1 << 20), text.capacityBytes]).toEqual([false, 50]);
});

test('a full allocator is named, and the text stays', () => {
  const text = new SmallString(createAllocator(1024), 4);
  text.set('kept');
  expect(() => text.set('x'.repeat(5000))).toThrow(CapacityError);
  expect(() => text.append('x'.repeat(5000))).toThrow(/TlsfAllocator/);
  expect(text.toString()).toBe('kept');
});

test('hashes as a FixedString with the same text does', () => {
  const allocator = createAllocator();
  const [small, fixed] = [new SmallString(allocator, 2), new FixedString(allocator, 32)];
  small.set('a long name');
  expect(small.hash()).not.toBe(fixed.hash());
  fixed.set(small);
  expect(small.hash()).toBe(fixed.hash());
});

test('refuses bad input, and any call once disposed', () => {
  const allocator = createAllocator();
  for (const size of [-1, 1.5, undefined]) expect(() => new SmallString(allocator, size)).toThrow(/inlineBytes/);
  expect(() => new SmallString({}, 4)).toThrow(/needs an allocator/);
  expect(() => new SmallString(allocator, 4, { nmae: 'x' })).toThrow(UsageError);
  const text = new SmallString(allocator, 4);
  text.set('it has spilled');
  for (const call of ['set', 'append', 'indexOf', 'lastIndexOf', 'includes', 'startsWith', 'endsWith']) {
    expect(() => text[call](/it/)).toThrow(/the text must be a string/);
  }
  for (const place of [-1, 0.5, NaN]) {
    expect(() => text.indexOf('i', place)).toThrow(/fromByte/);
    expect(() => text.lastIndexOf('i', place)).toThrow(/fromByte/);
    expect(() => text.reserve(place)).toThrow(/bytes/);
  }
  text.dispose();
  text.dispose();
  expect(allocator.usedBytes).toBe(0);
  expect(() => text.includes('a')).toThrow(/disposed/);
  expect(() => new FixedString(allocator, 8).set(text)).toThrow(/disposed/);
});
