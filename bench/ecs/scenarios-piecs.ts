// The scenarios in piecs, by its fastest calls: prefabricated archetypes, `transformEntity`, and loops that count down.
import { World, createEntitySystem, type Archetype } from 'piecs/dist/index.mjs';
import type { Step } from '../suite.js';
import { ENTITIES, KINDS, MIXES, OF_EACH_KIND, SWAPS, double, probed, swap } from './scenarios.js';

const columnsOf = (count: number, length: number): Int32Array[] =>
  Array.from({ length: count }, () => new Int32Array(length));

/** Returns the last of them. */
function populate(world: World, archetype: Archetype, count: number): number {
  for (let index = 1; index < count; index++) world.createEntity(archetype);
  return world.createEntity(archetype);
}

/** What the systems have visited in this step. */
const tally = { visited: 0 };

function updater(world: World): () => number {
  world.initialize();
  return () => {
    tally.visited = 0;
    world.update();
    return tally.visited;
  };
}

function addDoubling(world: World, component: number, values: Int32Array): void {
  const run = (entities: ArrayLike<number>): void => void (tally.visited += double(entities, values));
  world.registerSystem(createEntitySystem(run, (where) => where.every(component)));
}

export function packed(): Step {
  const world = new World();
  const columns = columnsOf(5, ENTITIES);
  const components = columns.map(() => world.createComponentId());
  const last = populate(world, world.prefabricate(components), ENTITIES);
  for (const component of components) addDoubling(world, component, columns[component]);
  return probed(columns, last, updater(world));
}

export function simple(): Step {
  const world = new World();
  const columns = columnsOf(5, MIXES.length * ENTITIES);
  const lasts = MIXES.map((mix) => populate(world, world.prefabricate(mix), ENTITIES));
  for (const [left, right] of SWAPS) {
    const [lefts, rights] = [columns[left], columns[right]];
    const run = (entities: ArrayLike<number>): void => void (tally.visited += swap(entities, lefts, rights));
    world.registerSystem(createEntitySystem(run, (where) => where.every(left, right)));
  }
  return probed(columns, lasts[2], updater(world));
}

export function fragmented(): Step {
  const world = new World();
  const columns = columnsOf(2, KINDS * OF_EACH_KIND);
  const Data = world.createComponentId();
  const kinds = Array.from({ length: KINDS }, () => world.createComponentId());
  const lasts = kinds.map((kind) => populate(world, world.prefabricate([Data, kind]), OF_EACH_KIND));
  addDoubling(world, Data, columns[0]);
  addDoubling(world, kinds[KINDS - 1], columns[1]);
  return probed(columns, lasts[KINDS - 1], updater(world));
}

export function cycle(): Step {
  const world = new World();
  const [A, B] = [world.createComponentId(), world.createComponentId()];
  const withB = world.prefabricate([B]);
  populate(world, world.prefabricate([A]), ENTITIES);
  const create = (entities: ArrayLike<number>): void => {
    tally.visited += entities.length;
    for (let index = entities.length; index > 0; index--) world.createEntity(withB);
  };
  const destroy = (entities: ArrayLike<number>): void => {
    tally.visited += entities.length;
    for (let index = entities.length - 1; index >= 0; index--) world.deleteEntity(entities[index]);
  };
  world.registerSystem(createEntitySystem(create, (where) => where.every(A)));
  world.registerSystem(createEntitySystem(destroy, (where) => where.every(B)));
  const update = updater(world);
  return () => update() + withB.entities.length;
}

export function addRemove(): Step {
  const world = new World();
  const [A, B] = [world.createComponentId(), world.createComponentId()];
  const [withA, withBoth] = [world.prefabricate([A]), world.prefabricate([A, B])];
  populate(world, withA, ENTITIES);
  const turnInto = (archetype: Archetype) => (entities: ArrayLike<number>) => {
    tally.visited += entities.length;
    for (let index = entities.length - 1; index >= 0; index--) world.transformEntity(entities[index], archetype);
  };
  world.registerSystem(createEntitySystem(turnInto(withBoth), (where) => where.every(A).not(B)));
  world.registerSystem(createEntitySystem(turnInto(withA), (where) => where.every(B)));
  const update = updater(world);
  return () => update() + withBoth.entities.length;
}
