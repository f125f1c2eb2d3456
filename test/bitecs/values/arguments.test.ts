import { f32, UsageError } from 'stillheap';
import * as ecs from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { setUp } from '../support.js';

const WRONG = [null, true, 1n, Symbol('wrong'), ''];
const NO_ENTITY = [...WRONG, undefined, 0, 1.5, 2, '1', [1], Object.create(null)];
const NO_OWNER = [...WRONG, undefined, 1, {}];

function createScene() {
  const { world, memory } = setUp();
  ecs.reuseComponents(memory);
  ecs.addEntity(world, memory.component('Position', { x: f32 }));
  return { world, memory, save: ecs.serialize(memory) };
}

const CASES: [string, unknown[], (value: never, scene: ReturnType<typeof createScene>) => unknown][] = [
  ['the memory of carryValues', NO_OWNER, (value) => ecs.carryValues(value)],
  ['the memory of declareEvent', NO_OWNER, (value) => ecs.declareEvent(value, 'Hit', {})],
  ['the memory of serialize', NO_OWNER, (value) => ecs.serialize(value)],
  ['the world of cloneEntity', NO_OWNER, (value) => ecs.cloneEntity(value, 1)],
  ['the world of inspect', NO_OWNER, (value) => ecs.inspect(value, 1)],
  ['the entity of cloneEntity', NO_ENTITY, (value, { world }) => ecs.cloneEntity(world, value)],
  ['the entity of inspect', NO_ENTITY, (value, { world }) => ecs.inspect(world, value)],
  ['a component named to inspect', WRONG, (A, { world }) => ecs.inspect(world, 1, { components: { A } })],
  ['the options of serialize', WRONG, (value, { memory }) => ecs.serialize(memory, value)],
  ['the options of deserialize', WRONG, (value, { memory, save }) => ecs.deserialize(memory, save, value)],
  [
    'the capacity of a component that is declared again',
    [1n, Symbol('wrong'), () => {}, NaN],
    (capacity, { memory }) => memory.component('Position', { x: f32 }, { capacity }),
  ],
  [
    'a default of a component that is declared again',
    [...WRONG, () => {}],
    (x, { memory }) => memory.component('Position', { x: f32 }, { defaults: { x } }),
  ],
];

test.each(CASES)('%s is refused if it is of the wrong type, and nothing changes', (_, values, call) => {
  const scene = createScene();
  for (const value of values) expect(() => call(value as never, scene)).toThrow(UsageError);
  expect(ecs.serialize(scene.memory)).toEqual(scene.save);
});
