// Damages saves at random, loads them, and checks what is left of the world.
import { CapacityError, UsageError } from 'stillheap';
import * as ecs from 'stillheap/bitecs';
import { hashInto } from '../../src/saves/format/hash.js';
import { playedGame, type Game } from './game.js';

/** Makes the length and the hash right, so that the damage reaches the reader. */
export function seal(bytes: Uint8Array) {
  if (bytes.length < 24) return bytes;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  view.setUint32(12, bytes.length, true);
  hashInto(view, bytes.length - 4, view, bytes.length - 4);
  return bytes;
}

/** Where each section starts, and at last where the hash does. */
export function sectionStarts(bytes: Uint8Array) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const starts = [20];
  while (starts.at(-1)! < bytes.length - 4) starts.push(starts.at(-1)! + 5 + view.getUint32(starts.at(-1)! + 1, true));
  return starts;
}

function createRandom(seed: number) {
  let state = seed;
  return (count: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.floor(((state >>> 8) / 0x1000000) * count);
  };
}

function damage(save: Uint8Array, random: (count: number) => number) {
  const starts = sectionStarts(save);
  const sections = starts.slice(1).map((end, index) => Array.from(save.subarray(starts[index], end)));
  for (let count = 1 + (random(3) === 0 ? random(4) : 0); count > 0; count--) {
    const index = random(sections.length);
    const section = sections[index];
    // Half of the damage goes to the start of a section, where its structure is.
    const at = 5 + random(random(2) === 0 ? Math.min(section.length - 5, 40) : section.length - 5);
    const ways = [
      () => (section[at] ^= 1 << random(8)),
      () => (section[at] += random(2) * 2 - 1),
      () => (section[at] = random(50)),
      () => (section[at] = [0, 0x7f, 0x80, 0xff][random(4)]),
      () => ([section[at], section[at + 2]] = [section[at + 2], section[at]]),
      () => section.splice(at, 1, 0xff, 0xff, 0xff, ...(random(2) === 0 ? [0xff, 3] : [7])),
      () => section.splice(at, 1 + random(4)),
      () => section.splice(at, 0, ...section.slice(at, at + random(9))),
      () => sections.splice(index, 0, [...section]),
      () => sections.splice(index, 1),
      () => (section[0] = random(2) === 0 ? random(9) : random(256)),
    ];
    ways[random(ways.length)]();
  }
  for (const section of sections)
    for (let byte = 0; byte < 4; byte++) section[1 + byte] = (section.length - 5) >> (byte * 8);
  const bytes = Uint8Array.from([...save.subarray(0, 20), ...sections.flat(), 0, 0, 0, 0]);
  if (random(20) === 0) bytes[random(bytes.length)] = random(256);
  return random(20) === 0 ? bytes.slice(0, random(bytes.length)) : bytes;
}

function ensure(isTrue: boolean, fault: string) {
  if (!isTrue) throw new Error(`The world is not sound: ${fault}.`);
}

/** Queries agree with components, it saves and loads again, and when emptied it has given everything back. */
function requireSound(game: Game) {
  const { world, memory, options, Body, Bag, Dead, ChildOf } = game;
  const plain = ecs.getAllEntities(world).filter((eid) => !ecs.hasComponent(world, eid, ecs.Prefab));
  const agrees = (terms: object[], matches: (eid: number) => boolean) => {
    const found = Array.from(ecs.query(world, terms));
    ensure(
      found.every((eid) => ecs.entityExists(world, eid)),
      'a query has a dead entity',
    );
    const listed = found.filter((eid) => plain.includes(eid));
    const wanted = plain.filter(matches);
    ensure(listed.length === wanted.length && wanted.every((eid) => listed.includes(eid)), 'a query is wrong');
  };
  agrees([Body, Bag], (eid) => ecs.hasComponent(world, eid, Body) && ecs.hasComponent(world, eid, Bag));
  agrees([ecs.Not(Dead)], (eid) => !ecs.hasComponent(world, eid, Dead));
  for (const parent of plain) agrees([ChildOf(parent)], (eid) => ecs.hasComponent(world, eid, ChildOf(parent)));
  ecs.query(world, [ecs.Hierarchy(ChildOf)]);
  for (const eid of ecs.getAllEntities(world)) ecs.inspect(world, eid);
  const checksum = memory.checksum();
  ecs.deserialize(memory, ecs.serialize(memory, options), options);
  ensure(memory.checksum() === checksum, 'it does not survive a save of its own');
  for (const eid of ecs.getAllEntities(world)) ecs.removeEntity(world, eid);
  const { stores, edges } = memory.inventory;
  const counts = [...stores, edges, game.sounds, game.voices].map(({ liveCount }) => liveCount);
  ensure(counts.every((count) => count === 0) && memory.layout.spill.inner.usedBytes === 0, 'something has leaked');
  memory.layout.spill.inner.check();
}

const isOurs = (error: unknown) => error instanceof UsageError || error instanceof CapacityError;

/** Throws at the first fault. Otherwise it returns how the attempts ended, and the longest that one load took. */
export function fuzz(seed: number, attempts: number) {
  const random = createRandom(seed);
  const from = playedGame(seed, 20 + random(100));
  const save = ecs.serialize(from.memory, from.options);
  const game = playedGame(seed + 1, 20);
  const { memory, options } = game;
  const own = ecs.serialize(memory, options);
  const outcomes = { unsealed: 0, refused: 0, loaded: 0, longestMs: 0 };
  let before = ecs.serialize(memory, options);
  for (let attempt = 0; attempt < attempts; attempt++) {
    const isSealed = random(8) > 0;
    const bytes = isSealed ? seal(damage(save, random)) : damage(save, random);
    const start = performance.now();
    let isLoaded = false;
    try {
      ecs.deserialize(memory, bytes, options);
      isLoaded = true;
    } catch (error) {
      if (!isOurs(error)) throw new Error(`Seed ${seed}, attempt ${attempt}`, { cause: error });
    }
    outcomes.longestMs = Math.max(outcomes.longestMs, performance.now() - start);
    outcomes[isLoaded ? 'loaded' : isSealed ? 'refused' : 'unsealed']++;
    try {
      if (!isLoaded) {
        const after = ecs.serialize(memory, options);
        ensure(
          after.length === before.length && after.every((byte, at) => byte === before[at]),
          'a refusal changed it',
        );
        continue;
      }
      ensure(isSealed, 'damage got past the hash');
      ecs.compareSaves(save, bytes);
      requireSound(game);
    } catch (error) {
      throw new Error(`Seed ${seed}, attempt ${attempt}`, { cause: error });
    }
    ecs.deserialize(memory, own, options);
    before = ecs.serialize(memory, options);
  }
  return outcomes;
}
