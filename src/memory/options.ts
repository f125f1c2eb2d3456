// The options of a memory and of its components: checks and defaults.
import { describeValue, requireInteger, requireKnownOptions, requireObject } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import { MAX_HEAP_BYTES } from '../heap/heap.js';
import type { ComponentOptions, Schema } from '../stores/schema.js';
import type { QueryOrder } from './query-order.js';

export interface MemoryOptions {
  /** The most entities alive at once. Their ids run from 1 to this. */
  readonly entities: number;
  /** The most pairs that entities have at once. Without it there is room for two an entity, which doubles when full. */
  readonly edges?: number;
  /** The whole heap: columns, the two allocators below, and any of your own. By default enough for most games. */
  readonly heapBytes?: number;
  /** For `memory.frame` and the lists of frame components. */
  readonly frameBytes?: number;
  /** For lists that outgrow their inline storage. */
  readonly spillBytes?: number;
  /** How many of the objects that `memory.frame.vector` returns are made ahead. */
  readonly frameVectors?: number;
  /** Put the heap in a `SharedArrayBuffer`, for `memory.share`. */
  readonly shared?: boolean;
  /** Check for overruns, writes after free, and frame memory used after its frame. Slow, and it makes garbage. */
  readonly debug?: boolean;
  /** With `byId`, queries list by id, so that peers agree whenever they first ask. By default as in bitECS. */
  readonly queryOrder?: QueryOrder;
}

export type Budgets = Required<Omit<MemoryOptions, 'frameVectors' | 'edges' | 'queryOrder'>> &
  Pick<MemoryOptions, 'frameVectors' | 'edges' | 'queryOrder'>;

/** bitECS keeps 24 bits of an id. */
const MAX_ENTITIES = 0xffffff;
/** So that the tables' indices stay small integers. */
const MAX_EDGES = 0x2000000;
const MEBIBYTE = 0x100000;

/** Checks the options and fills in the defaults. These are generous, as a page never written takes no memory. */
export function readBudgets(options: MemoryOptions): Budgets {
  const known = [
    'entities',
    'edges',
    'heapBytes',
    'frameBytes',
    'spillBytes',
    'frameVectors',
    'shared',
    'debug',
    'queryOrder',
  ];
  requireKnownOptions('createMemory', options, known);
  const entities = requireInteger('createMemory', 'entities', options.entities, 1, MAX_ENTITIES);
  const edges =
    options.edges === undefined ? undefined : requireInteger('createMemory', 'edges', options.edges, 0, MAX_EDGES);
  const readBytes = (option: 'heapBytes' | 'frameBytes' | 'spillBytes', fallback: number): number =>
    requireInteger(
      'createMemory',
      option,
      options[option] ?? fallback,
      option === 'heapBytes' ? 64 : 1,
      MAX_HEAP_BYTES,
    );
  const eighth = readBytes('heapBytes', MAX_HEAP_BYTES) >> 3;
  const frameBytes = readBytes('frameBytes', Math.min(eighth, 2 * MEBIBYTE + 64 * entities));
  const spillBytes = readBytes('spillBytes', Math.min(eighth, 2 * MEBIBYTE + 256 * entities));
  // Twice the spill: components that opt out of snapshots have an allocator of their own.
  const roomy = frameBytes + 2 * spillBytes + 16 * MEBIBYTE + 1024 * entities;
  const heapBytes = readBytes('heapBytes', Math.min(MAX_HEAP_BYTES, roomy));
  const { frameVectors, shared = false, debug = false, queryOrder } = options;
  if (queryOrder !== undefined && typeof queryOrder?.create !== 'function') {
    throw new UsageError(
      `createMemory: queryOrder must be the byId of 'stillheap/bitecs', not ${describeValue(queryOrder)}.`,
    );
  }
  if (typeof shared !== 'boolean' || typeof debug !== 'boolean') {
    throw new UsageError('createMemory: shared and debug must be true or false.');
  }
  return { entities, edges, heapBytes, frameBytes, spillBytes, frameVectors, shared, debug, queryOrder };
}

/** Checks what `memory.component` is given, but for the fields and their defaults, which the store checks. */
export function requireComponentArguments(name: string, schema: Schema, options: ComponentOptions): void {
  if (typeof name !== 'string' || name === '') {
    throw new UsageError(`component needs a name first, not ${describeValue(name)}.`);
  }
  if (typeof schema !== 'object' || schema === null || Array.isArray(schema)) {
    throw new UsageError(`${name}: the schema must be an object of field types, such as { x: f32 }.`);
  }
  requireKnownOptions(name, options, ['capacity', 'defaults', 'lifetime', 'snapshot', 'local', 'clean']);
  for (const flag of ['snapshot', 'local', 'clean'] as const) {
    if (options[flag] === undefined || typeof options[flag] === 'boolean') continue;
    throw new UsageError(`${name}: ${flag} must be true or false, not ${describeValue(options[flag])}.`);
  }
  requireObject(name, 'defaults', options.defaults ?? {});
  if (options.local && options.snapshot === true)
    throw new UsageError(`${name}: a local component is never in a snapshot.`);
  if (options.lifetime !== undefined && options.lifetime !== 'frame') {
    throw new UsageError(`${name}: lifetime can only be "frame", not ${describeValue(options.lifetime)}.`);
  }
}
