// Making a heap's buffer, shared or not.
import { alignUp, describeValue, requireInteger } from './arguments.js';
import { UsageError } from './errors.js';

/** Every address must be below 2^30. */
export const MAX_HEAP_BYTES = 0x40000000;
export const HEADER_BYTES = 64;

/** A heap that makes its own buffer. */
export interface NewHeapOptions {
  /** Its size, at most 2^30. The first 64 bytes are the heap's own. */
  readonly bytes: number;
  /** Use a `SharedArrayBuffer`, so that workers can attach. */
  readonly shared?: boolean;
  readonly name?: string;
}

/** A heap over a buffer of yours. Addresses are offsets in that buffer, so they are also WebAssembly pointers. */
export interface BorrowedHeapOptions {
  /** An `ArrayBuffer`, a `SharedArrayBuffer` or a `WebAssembly.Memory`. */
  readonly buffer: ArrayBufferLike | { readonly buffer: ArrayBufferLike };
  /** Where the heap begins, a multiple of 8. The bytes below are left alone and count as used. Default 0. */
  readonly byteOffset?: number;
  /** Default: to the end of the buffer. The heap must end at or below 2^30. */
  readonly bytes?: number;
  readonly name?: string;
}

/** The part of a buffer that a heap manages. */
export interface BufferRange {
  readonly buffer: ArrayBufferLike;
  readonly start: number;
  readonly end: number;
}

/** Tells by tag, because `instanceof` fails on a buffer from another realm. */
function hasTag(value: unknown, tag: string): value is ArrayBufferLike {
  return Object.prototype.toString.call(value) === `[object ${tag}]`;
}

export function isSharedBuffer(value: unknown): boolean {
  return hasTag(value, 'SharedArrayBuffer');
}

function readShared(name: string, options: object): boolean {
  const { shared = false } = options as { shared?: unknown };
  if (typeof shared === 'boolean') return shared;
  throw new UsageError(`${name}: shared must be true or false, not ${describeValue(shared)}.`);
}

export function createRange(name: string, options: NewHeapOptions): BufferRange {
  const end = alignUp(requireInteger(name, 'bytes', options.bytes, HEADER_BYTES, MAX_HEAP_BYTES), 8);
  if (!readShared(name, options)) return { buffer: new ArrayBuffer(end), start: 0, end };
  // A browser hides the class where it would refuse to share. Electron and some flags allow it with no isolation.
  if (typeof SharedArrayBuffer === 'undefined') {
    throw new UsageError(
      `${name}: \`shared: true\` needs a cross-origin isolated page. Serve it with the headers ` +
        '`Cross-Origin-Opener-Policy: same-origin` and `Cross-Origin-Embedder-Policy: require-corp`.',
    );
  }
  return { buffer: new SharedArrayBuffer(end), start: 0, end };
}

export function borrowRange(name: string, options: BorrowedHeapOptions): BufferRange {
  const given = options.buffer;
  const isHolder = typeof given === 'object' && given !== null && 'buffer' in given && !ArrayBuffer.isView(given);
  const buffer = isHolder ? given.buffer : given;
  if (!hasTag(buffer, 'ArrayBuffer') && !hasTag(buffer, 'SharedArrayBuffer')) {
    throw new UsageError(
      `${name}: buffer must be an ArrayBuffer, a SharedArrayBuffer or a WebAssembly.Memory, not ${describeValue(given)}.`,
    );
  }
  if (readShared(name, options) && !isSharedBuffer(buffer)) {
    throw new UsageError(`${name}: \`shared: true\` cannot make the given buffer shared.`);
  }
  const limit = Math.min(buffer.byteLength, MAX_HEAP_BYTES);
  if (limit < HEADER_BYTES) throw new UsageError(`${name}: buffer must hold at least ${HEADER_BYTES} bytes.`);
  const start = requireInteger(name, 'byteOffset', options.byteOffset ?? 0, 0, limit - HEADER_BYTES);
  if (start % 8 !== 0) throw new UsageError(`${name}: byteOffset must be a multiple of 8, not ${start}.`);
  const bytes = requireInteger(name, 'bytes', options.bytes ?? buffer.byteLength - start, HEADER_BYTES, limit - start);
  return { buffer, start, end: (start + bytes) & -8 };
}
