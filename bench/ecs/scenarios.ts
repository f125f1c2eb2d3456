// The five scenarios of the public ecs-benchmark, written from its descriptions: what every library's version shares.
export const ENTITIES = 1000;
/** frag_iter: the kinds of entity, and how many there are of each. */
export const KINDS = 26;
export const OF_EACH_KIND = 100;
/** simple_iter: the components of each 1,000 entities, and the two that each system swaps. 0 is A, and so on. */
export const MIXES = [
  [0, 1],
  [0, 1, 2],
  [0, 1, 2, 3],
  [0, 1, 2, 4],
];
export const SWAPS = [
  [0, 1],
  [2, 3],
  [2, 4],
];

export function double(entities: ArrayLike<number>, values: Int32Array): number {
  const count = entities.length;
  for (let index = 0; index < count; index++) values[entities[index]] *= 2;
  return count;
}

export function swap(entities: ArrayLike<number>, left: Int32Array, right: Int32Array): number {
  const count = entities.length;
  for (let index = 0; index < count; index++) {
    const eid = entities[index];
    const value = left[eid];
    left[eid] = right[eid];
    right[eid] = value;
  }
  return count;
}

/**
 * A step whose result shows what `run` did. Doubling soon leaves only zeros, so each step gives one entity new values
 * and reads them afterwards. `run` returns the number of entities that it visited.
 */
export function probed(columns: readonly Int32Array[], eid: number, run: () => number): () => number {
  return () => {
    for (let index = 0; index < columns.length; index++) columns[index][eid] = index + 1;
    let result = run();
    for (let index = 0; index < columns.length; index++) result = result * 8 + columns[index][eid];
    return result;
  };
}
