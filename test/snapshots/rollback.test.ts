import fc from 'fast-check';
import { query } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { createArena } from '../bitecs/arena.js';

const numRuns = Number(process.env.RUNS ?? 60);
const frames = fc.nat(40);

function play(arena: ReturnType<typeof createArena>, count: number) {
  return Array.from({ length: count }, () => {
    arena.frame();
    return [arena.memory.checksum(), ...arena.queries.map((terms) => query(arena.world, terms).join())];
  });
}

function expectOneSpriteEach(arena: ReturnType<typeof createArena>) {
  const held = arena.heldSprites();
  expect(held.every((sprite) => arena.sprites.owns(sprite))).toBe(true);
  expect([new Set(held).size, arena.sprites.liveCount]).toEqual([held.length, held.length]);
}

test.each([{}, { relations: true }, { debug: true }])('a replay from a snapshot is the same play (%o)', (options) => {
  fc.assert(
    fc.property(fc.integer(), frames, frames, frames, (seed, before, after, detour) => {
      const arena = createArena(options);
      const { memory } = arena;
      const start = arena.usage();
      const [early, late] = [memory.createSnapshot(), memory.createSnapshot()];
      const expectRestores = (snapshot, state) => {
        memory.restore(snapshot);
        expect([memory.checksum(), arena.describe()]).toEqual(state);
        expectOneSpriteEach(arena);
      };
      arena.seed(seed);
      play(arena, before);
      memory.save(early);
      const atEarly = [memory.checksum(), arena.describe()];
      const first = play(arena, after);
      memory.save(late);
      const atLate = [memory.checksum(), arena.describe()];
      const sequel = play(arena, 5);

      expectRestores(early, atEarly);
      arena.seed(seed + 1);
      play(arena, detour);
      expectRestores(early, atEarly);
      expect(play(arena, after)).toEqual(first);
      expectRestores(early, atEarly);
      expectRestores(late, atLate);
      expect(play(arena, 5)).toEqual(sequel);

      memory.save(early);
      arena.clear();
      early.dispose();
      late.dispose();
      expect(arena.usage()).toEqual(start);
    }),
    { numRuns },
  );
});

test('saving does not change the play, and two worlds that play alike agree', () => {
  const [saving, other] = [createArena(), createArena()];
  const snapshot = saving.memory.createSnapshot();
  for (let round = 0; round < 100; round++) {
    saving.memory.save(snapshot);
    expect(play(saving, 2)).toEqual(play(other, 2));
  }
});
