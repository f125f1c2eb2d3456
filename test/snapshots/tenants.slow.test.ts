import fc from 'fast-check';
import { i32 } from 'stillheap';
import { addEntity } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { setUp } from '../bitecs/support.js';
import { Game, verify, type Life, type Move } from './tenant-model.js';

const numRuns = Number(process.env.RUNS ?? 60);
const BUDGETS = { entities: 8, frameBytes: 256, frameVectors: 0, spillBytes: 256, heapBytes: 1 << 19 };

const choice = fc.noBias(fc.nat(999));
const actions = ['allocator', 'container', 'container', 'container', 'add', 'add', 'add', 'add', 'dispose'] as const;
const move: fc.Arbitrary<Move> = fc.tuple(fc.noBias(fc.constantFrom(...actions)), choice, choice);
const moves = fc.array(move, { maxLength: 20, size: 'max' });
/** Some play, and then something done with one of three snapshots. */
const turnsOf = <Action extends string>(...ends: Action[]) =>
  fc.array(fc.tuple(moves, fc.constantFrom(...ends), fc.nat(2)), { minLength: 6, maxLength: 14 });

test('snapshots restored in any order bring back exactly what was alive, and components declared since stay', () => {
  const property = fc.property(turnsOf('save', 'save', 'restore', 'restore', 'declare'), (turns) => {
    const { memory } = setUp(BUDGETS);
    const game = new Game(memory);
    const snapshots = [0, 1, 2].map(() => memory.createSnapshot());
    const saved: { lives: readonly Life[]; checksum: number }[] = [];
    const columns: Int32Array[] = [];
    for (const [played, end, slot] of turns) {
      for (const each of played) game.play(each);
      if (end === 'declare') {
        const { value } = memory.component(`Late${columns.length}`, { value: i32 }, { local: true });
        expect([...value]).toEqual(Array.from(value, () => 0));
        columns.push(value.fill(7));
      } else if (end === 'save') {
        memory.save(snapshots[slot]);
        saved[slot] = { lives: game.lives, checksum: memory.checksum() };
      } else if (saved[slot] !== undefined) {
        memory.restore(snapshots[slot]);
        game.lives = saved[slot].lives;
        expect(memory.checksum()).toBe(saved[slot].checksum);
      }
      verify(game);
      expect(columns.every((column) => column.every((value) => value === 7))).toBe(true);
      const { regions, usedBytes } = memory.heap;
      const isApart = ({ address, bytes }: (typeof regions)[0], index: number) =>
        address + bytes <= (regions[index + 1]?.address ?? usedBytes);
      expect(regions.every(isApart)).toBe(true);
    }
  });
  fc.assert(property, { numRuns });
});

test('a game that mispredicts and rolls back has the addresses and checksums of one that plays straight', () => {
  const property = fc.property(fc.array(fc.tuple(moves, moves, moves), { minLength: 3, maxLength: 8 }), (frames) => {
    const [straight, rolled] = [0, 1].map(() => {
      const { world, memory } = setUp(BUDGETS);
      addEntity(world);
      return new Game(memory);
    });
    const [confirmed, predicted] = [0, 1].map(() => rolled.memory.createSnapshot());
    const look = ({ memory }: Game) => [
      memory.checksum(),
      memory.heap.usedBytes,
      memory.heap.regions.map(({ address }) => address),
    ];
    for (const [wrong, wronger, right] of frames) {
      const { lives } = rolled;
      rolled.memory.save(confirmed);
      for (const each of wrong) rolled.play(each);
      rolled.memory.save(predicted);
      for (const each of wronger) rolled.play(each);
      rolled.memory.restore(confirmed);
      rolled.lives = lives;
      for (const each of right) for (const game of [straight, rolled]) game.play(each);
      expect(look(rolled)).toEqual(look(straight));
    }
    verify(rolled);
  });
  fc.assert(property, { numRuns });
});
