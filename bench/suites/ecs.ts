import { byIdList, inOrder } from '../ecs/bare-arrays.js';
import { replaceInBatches } from '../ecs/batches.js';
import { stillheapScene, stockScene } from '../ecs/bitecs.js';
import type { Scene, SceneOptions } from '../ecs/scene.js';
import { iterate, queryAgain, replace, replaceAndMove, swing, tag } from '../ecs/work.js';
import type { Step, Suite } from '../suite.js';

const entities = 20_000;
const many = 10 * entities;
const batch = 1000;
const idleQueries = 200;

/** The other libraries, each loaded only in its own process: koota changes `Number.prototype`. */
function peers(options: SceneOptions, work: (scene: Scene) => Promise<Step>): Suite['contenders'] {
  return {
    koota: async () => work((await import('../ecs/koota.js')).createScene(options)),
    miniplex: async () => work((await import('../ecs/miniplex.js')).createScene(options)),
    becsy: async () => work(await (await import('../ecs/becsy.js')).createScene(options)),
    'plain JS': async () => work((await import('../ecs/plain.js')).createScene()),
  };
}

const replaceIn = (scene: Scene): Promise<Step> => replace(scene, entities, batch);
const tagIn = (scene: Scene): Promise<Step> => tag(scene, entities, batch);
const iterateIn = (scene: Scene): Promise<Step> => iterate(scene, entities);

export const suites: readonly Suite[] = [
  {
    name: 'replace',
    title: 'Replace 1,000 of 20,000 entities',
    operations: batch,
    baseline: 'bitECS',
    sameResult: true,
    contenders: {
      'stillheap, drop-in': () => replaceIn(stillheapScene({ entities })),
      'stillheap, spawn()': () => replaceIn(stillheapScene({ entities, bySpawn: true })),
      'stillheap, in a batch': () => replaceInBatches(entities, batch),
      'stillheap, observers': () => replaceIn(stillheapScene({ entities, observed: true })),
      bitECS: () => replaceIn(stockScene({ entities })),
      'bitECS, observers': () => replaceIn(stockScene({ entities, observed: true })),
      ...peers({ entities }, replaceIn),
    },
  },
  {
    name: 'idle-queries',
    title: 'Replace 1,000 of 20,000 entities, beside 200 queries that they never match',
    operations: batch,
    baseline: 'drop-in',
    sameResult: true,
    contenders: {
      'drop-in': () => replaceIn(stillheapScene({ entities })),
      'drop-in, 200 more': () => replaceIn(stillheapScene({ entities, idleQueries })),
      'spawn()': () => replaceIn(stillheapScene({ entities, bySpawn: true })),
      'spawn(), 200 more': () => replaceIn(stillheapScene({ entities, bySpawn: true, idleQueries })),
      'in a batch': () => replaceInBatches(entities, batch),
      'in a batch, 200 more': () => replaceInBatches(entities, batch, idleQueries),
    },
  },
  {
    name: 'swing',
    title: 'Swing from 0 to 20,000 entities and back',
    operations: entities,
    baseline: 'bitECS',
    sameResult: true,
    contenders: {
      'stillheap, drop-in': () => swing(stillheapScene({ entities }), entities, batch),
      'stillheap, spawn()': () => swing(stillheapScene({ entities, bySpawn: true }), entities, batch),
      bitECS: () => swing(stockScene({ entities }), entities, batch),
    },
  },
  {
    name: 'tag',
    title: 'Add and remove a tag',
    operations: batch,
    baseline: 'bitECS',
    sameResult: true,
    contenders: {
      stillheap: () => tagIn(stillheapScene({ entities, tagged: true })),
      bitECS: () => tagIn(stockScene({ entities, tagged: true })),
      ...peers({ entities, tagged: true }, tagIn),
    },
  },
  {
    name: 'query',
    title: 'Call a cached query',
    operations: 3 * batch,
    baseline: 'bitECS',
    sameResult: true,
    contenders: {
      stillheap: () => queryAgain(stillheapScene({ entities }), entities, batch),
      bitECS: () => queryAgain(stockScene({ entities }), entities, batch),
    },
  },
  {
    name: 'iterate',
    title: 'Add velocity to position',
    operations: entities,
    // A function that is one long loop is called seldom, and reaches its final code late.
    settleMs: 1000,
    baseline: 'typed arrays, id list',
    sameResult: true,
    contenders: {
      stillheap: () => iterateIn(stillheapScene({ entities })),
      'typed arrays, id list': () => byIdList(entities),
      'typed arrays, no ids': () => inOrder(entities),
      bitECS: () => iterateIn(stockScene({ entities })),
      ...peers({ entities }, iterateIn),
    },
  },
  {
    name: 'scale',
    title: 'Ten times the entities: move all and replace 5%, per entity',
    operations: entities,
    operationsOf: { 'stillheap, 200,000': many, 'bitECS, 200,000': many },
    baseline: 'stillheap, 20,000',
    showMemory: true,
    contenders: {
      'stillheap, 20,000': () => replaceAndMove(stillheapScene({ entities }), entities, batch),
      'stillheap, 200,000': () => replaceAndMove(stillheapScene({ entities: many }), many, 10 * batch),
      'bitECS, 20,000': () => replaceAndMove(stockScene({ entities }), entities, batch),
      'bitECS, 200,000': () => replaceAndMove(stockScene({ entities: many }), many, 10 * batch),
    },
  },
  {
    name: 'relations',
    title: 'Replace bullets beside 100 parents with 1,000 ChildOf entities',
    operations: batch,
    baseline: 'stillheap, no relations',
    sameResult: true,
    contenders: {
      'stillheap, no relations': () => replaceIn(stillheapScene({ entities })),
      'stillheap, relations': () => replaceIn(stillheapScene({ entities, parents: 100 })),
      'bitECS, no relations': () => replaceIn(stockScene({ entities })),
      'bitECS, relations': () => replaceIn(stockScene({ entities, parents: 100 })),
    },
  },
];
