// The order in which ids are given out and reused.

/** `dense` lists the live ids and then the free ones, the next to be reused first. `sparse` gives each id's place in it. */
export interface EntityIndex {
  aliveCount: number;
  maxId: number;
  readonly dense: number[];
  readonly sparse: number[];
}

export function isAlive(index: EntityIndex, eid: number): boolean {
  const place = index.sparse[eid];
  return place < index.aliveCount && index.dense[place] === eid;
}

/** The id that `takeId` will return. */
export function peekId(index: EntityIndex): number {
  return index.aliveCount < index.dense.length ? index.dense[index.aliveCount] : index.maxId + 1;
}

export function takeId(index: EntityIndex): number {
  if (index.aliveCount === index.dense.length) extendIds(index, index.maxId + 1);
  return index.dense[index.aliveCount++];
}

/** Undoes `takeId`. */
export function putIdBack(index: EntityIndex): void {
  const eid = index.dense[--index.aliveCount];
  if (eid !== index.maxId || index.dense.length !== index.aliveCount + 1) return;
  index.dense.pop();
  index.sparse.length = index.maxId--;
}

export function freeId(index: EntityIndex, eid: number): void {
  const { dense, sparse } = index;
  const place = sparse[eid];
  if (!(place < index.aliveCount)) return;
  const lastPlace = --index.aliveCount;
  const last = dense[lastPlace];
  dense[lastPlace] = dense[place];
  dense[place] = last;
  sparse[last] = place;
  sparse[eid] = lastPlace;
}

/** `freeId` for each of `eids` from `start` up to `end`, which are alive. Unrolled, as `scatter` is. */
export function freeIds(index: EntityIndex, eids: Int32Array, start: number, end: number): void {
  const { dense, sparse } = index;
  let count = index.aliveCount;
  let at = start | 0;
  for (const last = (end - 3) | 0; at < last; at += 4, count -= 4) {
    moveTo(dense, sparse, eids[at], count - 1);
    moveTo(dense, sparse, eids[at + 1], count - 2);
    moveTo(dense, sparse, eids[at + 2], count - 3);
    moveTo(dense, sparse, eids[at + 3], count - 4);
  }
  for (; at < end; at++) moveTo(dense, sparse, eids[at], --count);
  index.aliveCount = count;
}

const moveTo = (dense: number[], sparse: number[], eid: number, target: number): void => {
  const place = sparse[eid] | 0;
  const other = dense[target];
  dense[place] = other;
  sparse[other] = place;
  dense[target] = eid;
  sparse[eid] = target;
};

/** Lists the ids up to `highestEid` as free. They come out in the order in which `takeId` would have made them. */
export function extendIds(index: EntityIndex, highestEid: number): void {
  while (index.maxId < highestEid) index.sparse[++index.maxId] = index.dense.push(index.maxId) - 1;
}
