// A game with many kinds of entity and 200 queries, the same for stock bitECS and for stillheap.
import * as stock from 'bitecs';
import { f32 } from 'stillheap';
import * as ours from 'stillheap/bitecs';

export const QUERIES = 200;
export const COMPONENTS = 60;
export const KINDS = 30;
const FRAMES = 5;

let seed = 1;
const random = (limit: number): number => (seed = (seed * 48_271) % 0x7fffffff) % limit;
/** Low numbers most often: a few components and a few kinds of entity are most of a game. */
const skewed = (limit: number): number => random(random(limit) + 1);

type Component = { readonly x?: Float32Array; readonly y?: Float32Array };

/** Plays it, and returns what keeps it alive and the number of members in all its queries. */
export function playCrowdedGame(isOurs: boolean, entities: number): { kept: unknown; members: number } {
  const { addEntity, removeEntity, query, Not } = isOurs ? ours : stock;
  const world = isOurs ? ours.createWorld() : stock.createWorld();
  const memory = isOurs ? ours.createMemory(world, { entities }) : undefined;
  const column = (): Float32Array => new Float32Array(entities + 1);
  // Every third is a tag.
  const components = Array.from({ length: COMPONENTS }, (_, index): Component => {
    if (index % 3 === 2) return memory?.component(`Tag${index}`, {}) ?? {};
    return memory?.component(`Data${index}`, { x: f32, y: f32 }) ?? { x: column(), y: column() };
  });
  // Each has the first component, as most entities have a position, and up to seven more.
  const kinds = Array.from({ length: KINDS }, () => [
    ...new Set([0, ...Array.from({ length: 4 + random(4) }, () => skewed(COMPONENTS))]),
  ]);
  // Each names one to three components of some kind, and a fifth of them exclude another.
  const queries = new Map<string, object[]>();
  while (queries.size < QUERIES) {
    const kind = kinds[random(KINDS)];
    const named = [...new Set(Array.from({ length: 1 + random(3) }, () => kind[random(kind.length)]))];
    const excluded = random(5) === 0 ? [skewed(COMPONENTS)].filter((index) => !named.includes(index)) : [];
    const terms = [...named.map((index) => components[index]), ...excluded.map((index) => Not(components[index]))];
    queries.set(`${named.sort((one, other) => one - other).join()} ${excluded.join()}`, terms);
  }
  const runQueries = (): number => [...queries.values()].reduce((sum, terms) => sum + query(world, terms).length, 0);
  function spawn(): number {
    const own = kinds[skewed(KINDS)].map((index) => components[index]);
    const eid = addEntity(world, ...own);
    for (const { x, y } of own) if (x && y) x[eid] = y[eid] = 1;
    return eid;
  }

  let members = runQueries();
  const ids = Int32Array.from({ length: entities }, spawn);
  for (let frame = 0; frame < FRAMES; frame++) {
    for (let slot = frame; slot < entities; slot += 50) removeEntity(world, ids[slot]);
    for (let slot = frame; slot < entities; slot += 50) ids[slot] = spawn();
    members = runQueries();
    memory?.endFrame();
  }
  return { kept: [world, components, queries], members };
}
