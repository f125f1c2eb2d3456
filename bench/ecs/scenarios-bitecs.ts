// The scenarios by bitECS's calls, written once for stock bitECS and for stillheap.
import * as stock from 'bitecs';
import { i32 } from 'stillheap';
import * as ours from 'stillheap/bitecs';
import type { Step } from '../suite.js';
import { ENTITIES, KINDS, MIXES, OF_EACH_KIND, SWAPS, double, probed, swap } from './scenarios.js';

interface Valued {
  readonly value: Int32Array;
}

/** A world, and the calls on it. */
export interface Library {
  readonly calls: Pick<typeof stock, 'addEntity' | 'removeEntity' | 'addComponent' | 'removeComponent' | 'query'>;
  readonly world: stock.World;
  component(name: string): Valued;
  tag(name: string): object;
}

const CAPACITY = MIXES.length * ENTITIES;

export function stockLibrary(): Library {
  const component = (): Valued => ({ value: new Int32Array(CAPACITY + 1) });
  return { calls: stock, world: stock.createWorld(), component, tag: () => ({}) };
}

export function ourLibrary(): Library & { memory: ours.Memory } {
  const world = ours.createWorld();
  const memory = ours.createMemory(world, { entities: CAPACITY });
  const component = (name: string): Valued => memory.component(name, { value: i32 });
  return { calls: ours, world, memory, component, tag: (name) => memory.component(name, {}) };
}

const lettered = (library: Library, count: number): Valued[] =>
  Array.from({ length: count }, (_, index) => library.component(String.fromCharCode(65 + index)));

/** Returns the last of them. */
function populate({ calls, world }: Library, components: object[], count: number): number {
  let eid = 0;
  for (let index = 0; index < count; index++) eid = calls.addEntity(world, ...components);
  return eid;
}

function doubling({ calls: { query }, world }: Library, components: Valued[], probe: number): Step {
  const terms = components.map((component) => [component]);
  const columns = components.map(({ value }) => value);
  return probed(columns, probe, () => {
    let visited = 0;
    for (let index = 0; index < terms.length; index++) visited += double(query(world, terms[index]), columns[index]);
    return visited;
  });
}

export function packed(library: Library): Step {
  const components = lettered(library, 5);
  return doubling(library, components, populate(library, components, ENTITIES));
}

export function simple(library: Library): Step {
  const { query } = library.calls;
  const { world } = library;
  const components = lettered(library, 5);
  const pick = (indices: number[]): Valued[] => indices.map((index) => components[index]);
  const lasts = MIXES.map((mix) => populate(library, pick(mix), ENTITIES));
  const pairs = SWAPS.map(pick);
  const columns = components.map(({ value }) => value);
  return probed(columns, lasts[2], () => {
    let visited = 0;
    for (let index = 0; index < pairs.length; index++) {
      const pair = pairs[index];
      visited += swap(query(world, pair), pair[0].value, pair[1].value);
    }
    return visited;
  });
}

export function fragmented(library: Library): Step {
  const Data = library.component('Data');
  const kinds = lettered(library, KINDS);
  const lasts = kinds.map((kind) => populate(library, [Data, kind], OF_EACH_KIND));
  return doubling(library, [Data, kinds[KINDS - 1]], lasts[KINDS - 1]);
}

/** 1,000 entities with A. No scenario that starts so reads a value, so A and B are tags in every library. */
function tagged(library: Library): { B: object; hasA: object[]; hasB: object[] } {
  const [A, B] = [library.tag('A'), library.tag('B')];
  populate(library, [A], ENTITIES);
  return { B, hasA: [A], hasB: [B] };
}

/** @param spawnerOf Gives what adds an entity with B, in place of `addEntity` and `addComponent`. */
export function cycle(library: Library, spawnerOf?: (B: object) => { spawn(): number }): Step {
  const { addEntity, addComponent, removeEntity, query } = library.calls;
  const { world } = library;
  const { B, hasA, hasB } = tagged(library);
  const archetype = spawnerOf?.(B);
  return () => {
    const count = query(world, hasA).length;
    if (archetype === undefined) for (let index = 0; index < count; index++) addComponent(world, addEntity(world), B);
    else for (let index = 0; index < count; index++) archetype.spawn();
    const doomed = query(world, hasB);
    const visited = count + doomed.length;
    for (let index = doomed.length - 1; index >= 0; index--) removeEntity(world, doomed[index]);
    return visited + query(world, hasB).length;
  };
}

export function cycleBySpawn(): Step {
  const library = ourLibrary();
  return cycle(library, (B) => library.memory.archetype(B));
}

export function cycleInBatches(): Step {
  const { query, removeEntities } = ours;
  const library = ourLibrary();
  const { world, memory } = library;
  const { B, hasA, hasB } = tagged(library);
  const archetype = memory.archetype(B);
  return () => {
    const count = query(world, hasA).length;
    archetype.spawnMany(count);
    const doomed = query(world, hasB);
    const visited = count + doomed.length;
    removeEntities(world, doomed);
    return visited + query(world, hasB).length;
  };
}

export function addRemove(library: Library): Step {
  const { addComponent, removeComponent, query } = library.calls;
  const { world } = library;
  const { B, hasA, hasB } = tagged(library);
  return () => {
    const bare = query(world, hasA);
    for (let index = bare.length - 1; index >= 0; index--) addComponent(world, bare[index], B);
    const marked = query(world, hasB);
    const visited = bare.length + marked.length;
    for (let index = marked.length - 1; index >= 0; index--) removeComponent(world, marked[index], B);
    return visited + query(world, hasB).length;
  };
}
