import { readFileSync } from 'node:fs';
import * as ecs from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { APPLE, buildSample, CUBE, declareSample, NOTE, NUMBERS, PARTS } from './sample-world.js';

const file = readFileSync(new URL('fixtures/version-1.save', import.meta.url));

test('a file of format 1 opens, with every kind of field and every order', () => {
  const { world, memory, options, sounds, Parts, Tag, ChildOf, Owes } = declareSample();
  const waiting = (...terms: object[]) => Array.from(ecs.query(world, terms, ecs.isNested));
  expect(ecs.deserialize(memory, file, options)).toBe(7);

  const names = { components: options.components, relations: options.relations };
  expect(ecs.inspect(world, 11, names)).toEqual({
    Numbers: NUMBERS,
    Parts: { ...PARTS, friend: 3, sound: Parts.sound.get(11), mesh: CUBE, voice: { volume: 3 } },
    Plain: { speed: 1.5, size: { width: 0.1 }, note: NOTE },
  });
  expect(sounds.get(Parts.sound.get(11))).toBe('hiss');
  expect(ecs.inspect(world, 2, names).Owes).toEqual({
    targets: [3, 'bank', APPLE],
    values: [{ sum: -1 }, { sum: -2 }, { sum: -3 }],
  });
  expect(Object.keys(ecs.inspect(world, 12))).toEqual(['Prefab', 'Tag', 'Numbers']);
  expect(ecs.getRelationTargets(world, 21, ecs.IsA)).toEqual([12]);
  expect(ecs.hasComponent(world, 10, Owes(ecs.Wildcard))).toBe(true);

  expect(ecs.getAllEntities(world)).toEqual([1, 2, 3, 5, 6, 7, 8, 9, 10, 13, 14, 16, 17, 18, 19, 20, 11, 12, 21]);
  expect([ecs.rowOf(Parts, 11), ecs.rowOf(Parts, 2)]).toEqual([0, 1]);
  expect(waiting(Tag)).toEqual([9, 4, 6, 5, 21]);
  expect(waiting(ChildOf(1))).toEqual([7, 4, 5]);
  expect(waiting(ecs.Hierarchy(ChildOf, 1))).toEqual([5, 7]);
  expect(ecs.query(world, [Tag])).toEqual(Uint32Array.of(9, 21, 6, 5));
  expect([1, 2, 3].map(() => ecs.addEntity(world))).toEqual([15, 4, 22]);
});

test('the game that wrote it still writes the same world', () => {
  const { memory, options } = buildSample();
  expect(ecs.compareSaves(file, ecs.serialize(memory, options))).toEqual([]);
});
