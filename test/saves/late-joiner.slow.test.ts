import fc from 'fast-check';
import { entityRef, f32, f64, i16, i32, u8 } from 'stillheap';
import { addComponent, addEntity, commitRemovals, compareSaves, createMemory, createRelation } from 'stillheap/bitecs';
import { createWorld, deserialize, getAllEntities, query, removeEntity, resetWorld, serialize } from 'stillheap/bitecs';
import { byId } from 'stillheap/bitecs';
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

test('under queryOrder: byId a save needs no queries', () => {
  const [from, to] = [playedGame(8, 60, { queryOrder: byId }), playedGame(9, 30, { queryOrder: byId })];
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

test.each([2000, 65_535, 70_000])('a world of %i entities keeps every value and order', (entities) => {
  const [from, to] = [0, 1].map(() => {
    const world = createWorld();
    const memory = createMemory(world, { entities });
    const Body = memory.component('Body', { x: f32, mass: f64, team: u8, age: i16, friend: entityRef });
    return { world, memory, Body, Score: memory.component('Score', { points: i32 }), ChildOf: createRelation() };
  });
  const { world, Body, Score, ChildOf } = from;
  query(world, [Score]);
  for (let count = 0; count < entities; count++) addEntity(world, Body, Score);
  for (let step = 1; step < entities / 3; step++) {
    const eid = 2 + ((step * 7919) % (entities - 2));
    [Body.x[eid], Body.mass[eid], Body.team[eid], Body.age[eid], Score.points[eid]] = [
      eid / 3,
      eid / 7,
      eid,
      -eid,
      -eid,
    ];
    if (step % 5 === 0) removeEntity(world, eid);
    else if (step % 5 === 1) Body.friend.set(eid, entities);
    else if (step % 50 === 2) addComponent(world, eid, ChildOf(entities));
    if (step === entities >> 2) commitRemovals(world);
  }
  deserialize(to.memory, serialize(from.memory, { relations: { ChildOf } }), { relations: { ChildOf: to.ChildOf } });
  const [sent, received] = [from, to].map((game) => {
    const ids = [
      getAllEntities(game.world),
      query(game.world, [game.Score]),
      query(game.world, [game.ChildOf(entities)]),
    ];
    return [game.memory.checksum(), addEntity(game.world), ...ids].join(' ');
  });
  expect(received === sent).toBe(true);
});
