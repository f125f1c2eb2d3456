// The checks of a save as a whole, before any of it is believed.
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { ByteReader } from '../format/byte-reader.js';
import { FORMAT_VERSION, FORMAT_VERSION_AT, HASH_BYTES, HEADER_BYTES, LENGTH_AT, SIGNATURE } from '../format/codes.js';
import { hashInto } from '../format/hash.js';
import { tagOf } from '../kinds/plain-columns.js';

/** The bytes of a save: a `Uint8Array`, a `Buffer`, any other view, or a whole buffer. */
export type SaveBytes = ArrayBufferView | ArrayBufferLike;

const GZIP = [0x1f, 0x8b];

/** A plain `Uint8Array`, since a `Buffer`'s `slice` does not copy. */
function viewBytes(caller: string, source: SaveBytes): Uint8Array {
  const isBuffer = tagOf(source) === 'ArrayBuffer' || tagOf(source) === 'SharedArrayBuffer';
  if (!isBuffer && !ArrayBuffer.isView(source)) {
    const given = typeof source === 'string' ? 'a string' : (tagOf(source) ?? describeValue(source));
    throw new UsageError(`${caller} needs a save as a Uint8Array or an ArrayBuffer, not ${given}.`);
  }
  // A buffer that has been transferred has no bytes, and cannot be viewed.
  if (!ArrayBuffer.isView(source)) return source.byteLength === 0 ? new Uint8Array(0) : new Uint8Array(source);
  const { buffer } = source;
  return buffer.byteLength === 0 ? new Uint8Array(0) : new Uint8Array(buffer, source.byteOffset, source.byteLength);
}

function explainForeign(bytes: Uint8Array): string {
  if (GZIP.every((byte, at) => bytes[at] === byte))
    return 'these bytes are compressed with gzip. Decompress them first';
  const start = String.fromCharCode(...bytes.subarray(0, 16)).replaceAll('\0', '');
  if (start.includes('STH')) return 'the save has been stored or sent as text, which has changed its bytes';
  if (start.startsWith('iVNUSA')) return 'these bytes are a save in base64. Decode it first';
  return 'these bytes are not a stillheap save';
}

/** A reader of the sections. */
export function openEnvelope(caller: string, source: SaveBytes): ByteReader {
  const bytes = viewBytes(caller, source);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const refuse = (reason: string): UsageError => new UsageError(`${caller}: ${reason}.`);
  if (bytes.length === 0) throw refuse('the save is empty');
  if (SIGNATURE.some((byte, at) => at < bytes.length && bytes[at] !== byte)) throw refuse(explainForeign(bytes));
  if (bytes.length < HEADER_BYTES + HASH_BYTES) throw refuse(`the save is cut short, at ${bytes.length} bytes`);
  const format = view.getUint32(FORMAT_VERSION_AT, true);
  if (format > FORMAT_VERSION) {
    throw refuse(`the save is too new: it has format ${format}, and this stillheap reads up to ${FORMAT_VERSION}`);
  }
  const length = view.getUint32(LENGTH_AT, true);
  if (bytes.length < length) throw refuse(`the save is cut short: it has ${bytes.length} of its ${length} bytes`);
  if (bytes.length > length) {
    throw refuse(`the save has ${length} bytes, and is damaged or followed by ${bytes.length - length} others`);
  }
  const end = length - HASH_BYTES;
  const hash = new DataView(new ArrayBuffer(HASH_BYTES));
  hashInto(view, end, hash, 0);
  if (format === 0 || hash.getInt32(0) !== view.getInt32(end)) {
    throw refuse('the save is damaged: its bytes do not match its hash');
  }
  return new ByteReader(caller, bytes, view, HEADER_BYTES, end);
}
