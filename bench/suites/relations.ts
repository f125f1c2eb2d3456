// Relations beside plain entities, and beside the libraries that have them.
import * as stock from 'bitecs';
import * as ours from 'stillheap/bitecs';
import { bitecsFamilies, kootaFamilies, type Families } from '../ecs/families.js';
import type { Step, Suite } from '../suite.js';

const bitecs = stock as unknown as typeof ours;

const FEW = 200;
const MANY = 10 * FEW;
const BATCH = 20;
const SCENE_FAMILIES = 2500;

/** Replaces families in a scattered order, and then runs the frame's query. */
function replace(families: Families, count: number): Step {
  for (let slot = 0; slot < count; slot++) families.spawn(slot);
  let slot = 0;
  return () => {
    for (let done = 0; done < BATCH; done++) {
      slot = (slot + 79) % count;
      families.remove(slot);
      families.spawn(slot);
    }
    return families.count();
  };
}

/** Asks for each parent's children. Before that, `churn` times over, every family is replaced and asked for. */
function walk(families: Families, churn: number): Step {
  const step = (): number => {
    let seen = 0;
    for (let slot = 0; slot < SCENE_FAMILIES; slot++) seen += families.countChildren(slot);
    return seen;
  };
  for (let round = 0; round <= churn; round++) {
    // All go before any comes, in another order each time, so that every id gets its turn as a parent.
    for (let slot = 0; round > 0 && slot < SCENE_FAMILIES; slot++) families.remove((slot * 7 + round) % SCENE_FAMILIES);
    for (let shift = 0; shift < round % 4; shift++) families.shiftIds();
    for (let slot = 0; slot < SCENE_FAMILIES; slot++) families.spawn(slot);
    step();
  }
  return step;
}

const own = (count: number, options = {}): Families => bitecsFamilies(ours, { entities: count * 4 + 100, ...options });

export const suites: readonly Suite[] = [
  {
    name: 'relations-family',
    title: 'Replace a parent and its three children',
    operations: BATCH,
    baseline: 'stillheap, 4 plain entities, among 200 × 4',
    contenders: {
      'stillheap, 4 plain entities, among 200 × 4': () => replace(own(FEW, { isUnrelated: true }), FEW),
      'stillheap, among 200 families': () => replace(own(FEW), FEW),
      'stillheap, among 2,000': () => replace(own(MANY), MANY),
      'stillheap, spawnChild(), among 200': () => replace(own(FEW, { bySpawn: true }), FEW),
      'bitECS, among 200': () => replace(bitecsFamilies(bitecs, {}), FEW),
      'koota, among 200': async () => replace(await kootaFamilies(), FEW),
      'koota, among 2,000': async () => replace(await kootaFamilies(), MANY),
    },
  },
  {
    name: 'relations-scene',
    title: 'Walk a scene of 10,000 with a query for each parent',
    operations: SCENE_FAMILIES,
    baseline: 'bitECS',
    sameResult: true,
    showMemory: true,
    contenders: {
      stillheap: () => walk(own(SCENE_FAMILIES), 0),
      'stillheap, replaced 20 times': () => walk(own(SCENE_FAMILIES), 20),
      'stillheap, replaced 200 times': () => walk(own(SCENE_FAMILIES), 200),
      bitECS: () => walk(bitecsFamilies(bitecs, {}), 0),
      koota: async () => walk(await kootaFamilies(), 0),
    },
  },
];
