// The five scenarios of the public ecs-benchmark, beside piecs and stock bitECS.
import * as bitecs from '../ecs/scenarios-bitecs.js';
import * as piecs from '../ecs/scenarios-piecs.js';
import { ENTITIES, KINDS, OF_EACH_KIND } from '../ecs/scenarios.js';
import type { Step, Suite } from '../suite.js';

/** One scenario, by bitECS's calls and by those of piecs. */
type Scenario = readonly [(library: bitecs.Library) => Step, () => Step];

const race = (name: string, title: string, operations: number, [byCalls, inPiecs]: Scenario, more = {}): Suite => ({
  name: `piecs-${name}`,
  title: `${name}: ${title}`,
  operations,
  baseline: 'piecs',
  sameResult: true,
  contenders: {
    'stillheap, drop-in': () => byCalls(bitecs.ourLibrary()),
    ...more,
    piecs: inPiecs,
    bitECS: () => byCalls(bitecs.stockLibrary()),
  },
});

export const suites: readonly Suite[] = [
  race('packed_5', 'double a value in each of five queries', 5 * ENTITIES, [bitecs.packed, piecs.packed]),
  race('simple_iter', 'swap two values in each of three queries', 6 * ENTITIES, [bitecs.simple, piecs.simple]),
  race('frag_iter', 'double a value over 26 kinds of entity', (KINDS + 1) * OF_EACH_KIND, [
    bitecs.fragmented,
    piecs.fragmented,
  ]),
  race('entity_cycle', 'add 1,000 entities, then remove them', ENTITIES, [bitecs.cycle, piecs.cycle], {
    'stillheap, spawn()': bitecs.cycleBySpawn,
    'stillheap, in a batch': bitecs.cycleInBatches,
  }),
  race('add_remove', 'add a component to 1,000 entities, then remove it', ENTITIES, [
    bitecs.addRemove,
    piecs.addRemove,
  ]),
];
