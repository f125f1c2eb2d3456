import fc from 'fast-check';
import { compareSaves, deserialize, resetWorld, serialize } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { playedGame, receive, send } from './game.js';

const numRuns = Number(process.env.RUNS ?? 12);

test('a world that has played something else plays on as the sender does', () => {
  const frames = fc.integer({ min: 0, max: 150 });
  const agrees = fc.property(fc.nat(), frames, fc.nat(), frames, (seed, played, otherSeed, otherPlayed) => {
    const { bytes, future } = send(seed, played, 80);
    expect(receive(bytes, otherSeed, otherPlayed, 80)).toEqual(future);
  });
  fc.assert(agrees, { numRuns, endOnFailure: true });
});

test('saving changes nothing, and a loaded world saves as it was saved', () => {
  const [from, twin, to] = [playedGame(1, 60), playedGame(1, 60), playedGame(2, 30, { entities: 200 })];
  const bytes = serialize(from.memory, from.options);
  deserialize(to.memory, bytes, to.options);
  const again = serialize(to.memory, to.options);
  expect(compareSaves(bytes, again)).toEqual([]);
  expect(again.length).toBe(bytes.length);
  expect(from.play(30)).toEqual(twin.play(30));
});

test("under queryOrder: 'id' a save needs no queries", () => {
  const [from, to] = [playedGame(8, 60, { queryOrder: 'id' }), playedGame(9, 30, { queryOrder: 'id' })];
  deserialize(to.memory, serialize(from.memory, { ...from.options, maxQueries: 0 }), to.options);
  expect(to.play(40)).toEqual(from.play(40));
});

test('snapshots from before and after a load both restore', () => {
  const [from, to] = [playedGame(3, 60), playedGame(4, 40)];
  const [before, after] = [to.memory.createSnapshot(), to.memory.createSnapshot()];
  const shown = to.describe();
  to.memory.save(before);
  deserialize(to.memory, serialize(from.memory, from.options), to.options);
  to.memory.save(after);
  const loaded = to.memory.checksum();
  to.memory.restore(before);
  expect(to.memory.checksum()).toBe(playedGame(4, 40).memory.checksum());
  expect(JSON.parse(to.describe()).length).toBe(JSON.parse(shown).length);
  to.memory.restore(after);
  expect(to.memory.checksum()).toBe(loaded);
  expect(to.play(30)).toEqual(from.play(30));
});

test('a world that has been reset saves and loads', () => {
  const [from, to] = [playedGame(5, 20), playedGame(6, 20)];
  for (const game of [from, to]) serialize(game.memory, game.options);
  for (const game of [from, to]) resetWorld(game.world);
  from.start(7);
  from.play(40);
  deserialize(to.memory, serialize(from.memory, from.options), to.options);
  expect(to.play(30)).toEqual(from.play(30));
});
