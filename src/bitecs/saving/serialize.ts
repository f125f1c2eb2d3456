// `serialize` and `deserialize`: a world as bytes.
import { describeValue } from '../../heap/arguments.js';
import { CapacityError, UsageError } from '../../heap/errors.js';
import { tagOf } from '../../saves/kinds/plain-columns.js';
import { loadWorld } from '../../saves/load/load.js';
import { NO_OPTIONS, type SaveOptions } from '../../saves/options.js';
import type { SaveBytes } from '../../saves/read/envelope.js';
import { WorldWriter } from '../../saves/write/world-writer.js';
import { requireMemory, type Memory } from '../memory.js';
import { BitecsSaveHost } from './save-host.js';

/** A `Uint8Array` that is known not to be shared, as `Blob` asks, in words that any TypeScript takes. */
type OwnBytes = ReturnType<Uint8Array['slice']>;

/** What a memory keeps from one call to the next. */
class Saver {
  readonly host: BitecsSaveHost;
  /** What `serialize` writes into before it knows the length. */
  scratch = new Uint8Array(4096);
  writer: WorldWriter | undefined = undefined;

  constructor(readonly memory: Memory) {
    this.host = new BitecsSaveHost(memory.state, memory.layout, memory.inventory.stores);
  }
}

/** Not a method, so that a game that only loads bundles no writer. */
function write(saver: Saver, caller: string, target: Uint8Array, options: SaveOptions): number {
  saver.memory.rest.begin(caller);
  try {
    return (saver.writer ??= new WorldWriter(saver.host)).write(target, options);
  } finally {
    saver.memory.rest.end();
  }
}

const SAVERS = new WeakMap<Memory, Saver>();

function saverOf(caller: string, memory: Memory): Saver {
  requireMemory(caller, memory);
  let saver = SAVERS.get(memory);
  if (saver === undefined) SAVERS.set(memory, (saver = new Saver(memory)));
  return saver;
}

/**
 * The whole world as bytes, for a file or another machine. Call it between frames. O(bytes in use). What cannot travel
 * is a `UsageError` that names it, unless `options` leaves it out.
 */
export function serialize(memory: Memory, options: SaveOptions = NO_OPTIONS): OwnBytes {
  const saver = saverOf('serialize', memory);
  for (;;) {
    const length = write(saver, 'serialize', saver.scratch, options);
    if (length <= saver.scratch.length) return saver.scratch.slice(0, length);
    saver.scratch = new Uint8Array(length + (length >> 1));
  }
}

/**
 * As `serialize`, into the start of `target` and with no garbage. Returns the number of bytes. If they do not fit it
 * throws a `CapacityError` that says how many they are, and what `target` then holds is of no use.
 */
export function serializeInto(memory: Memory, target: Uint8Array, options: SaveOptions = NO_OPTIONS): number {
  const saver = saverOf('serializeInto', memory);
  if (tagOf(target) !== 'Uint8Array') {
    throw new UsageError(
      `serializeInto needs a Uint8Array to write into, not ${tagOf(target) ?? describeValue(target)}.`,
    );
  }
  const length = write(saver, 'serializeInto', target.length === 0 ? saver.scratch : target, options);
  if (length <= target.length) return length;
  throw new CapacityError(`serializeInto: the save takes ${length} bytes, and the buffer has ${target.length}.`);
}

/**
 * Replaces all that the world holds with a save, and returns the `version` that it was written with. No observer is
 * called; columns and query arrays stay valid. A bad save is a `UsageError` and one that does not fit a `CapacityError`,
 * and then nothing has changed.
 */
export function deserialize(memory: Memory, bytes: SaveBytes, options: SaveOptions = NO_OPTIONS): number {
  const saver = saverOf('deserialize', memory);
  memory.rest.begin('deserialize');
  try {
    return loadWorld(saver.host, bytes, options);
  } finally {
    memory.rest.end();
  }
}
