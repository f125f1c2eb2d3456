// What a run must have met, or else it has not tested what it claims to.
import { ALLOCATOR_KINDS } from './bytes/allocators.js';
import { COMMANDS } from './steps.js';

const ALWAYS_REFUSED = ['callBadly', 'constructBadly', 'freeForeignBlock', 'useDisposedMemory'];
const RUN_OUT = `makeAllocator allocate reallocate createRecord makeVector makeString makeTable makeGrid takeFrameVector
  useVector withTwoVectors useString useTable useGrid acquire createHandle spawn spawnMany addEntity cloneEntity
  addComponent relate useListField useTextField`;
const KINDS = `layer scratchScope mark markScope block record smallVector staticVector frameVector smallString
  fixedString ringBuffer intMap intSet grid handle snapshot`;
const CAUSES = ['freed', 'reset', 'rewound', 'frame ended', 'scope ended', 'disposed', 'undone'];
const CALLBACKS = ['an observer', 'a disposer', 'create', 'reset', "a pool's dispose", 'a visitor', 'a comparator'];

const words = (text: string) => text.split(/\s+/);

export const MUST_BE_SEEN = [
  ...Object.keys(COMMANDS).map((name) => `${name} ${ALWAYS_REFUSED.includes(name) ? 'refused' : 'done'}`),
  ...words(RUN_OUT).map((name) => `${name} full`),
  ...[...ALLOCATOR_KINDS, ...words(KINDS), 'pooled object'].map((kind) => `stale ${kind}`),
  ...['Arena', 'Block', 'VectorThing'].flatMap((type) => CAUSES.map((cause) => `stale ${type}: ${cause}`)),
  ...CALLBACKS.flatMap((kind) => [`${kind} throws`, `${kind} calls back`]),
  ...['save', 'restore', 'serialize', 'deserialize'].map((name) => `${name} in a callback`),
  'foreign handle',
  'foreign pooled object',
  'a field of an entity that lacks it',
  'checked',
  'logged',
  'locked',
  'debug: true',
  'debug: false',
  'four allocators deep',
  'a further block lost',
  'a grid takes a new block',
  'allocators loaded',
];
