// Writing the format's smallest parts into a buffer, without garbage.
import type { ElementArray } from '../../containers/base/elements.js';
import { encode, sizeOfText } from '../../containers/text/utf8.js';
import type { ElementType } from '../../heap/element-types.js';
import { bitmapBytesFor, COLUMN_KINDS, ELEMENTS, idBytesFor, isSetListed, type ColumnKind } from './codes.js';

/** Long runs go through an aligned chunk, because a typed array is written faster than a `DataView`. */
const CHUNK_WORDS = 192;
const CHUNK_BYTES = CHUNK_WORDS * 4;

/** Past the end of its buffer it only counts, so that one attempt tells how much room is needed. */
export class ByteWriter {
  bytes: Uint8Array = new Uint8Array(0);
  view: DataView = new DataView(this.bytes.buffer);
  length = 0;
  highestEid = 0;
  private sectionStart = 0;
  private readonly views = new WeakMap<Uint8Array, DataView>();
  private readonly nowhere = this.bytes;
  private readonly chunk = new Uint8Array(CHUNK_BYTES);
  private readonly chunkWords = new Int32Array(this.chunk.buffer);

  begin(bytes: Uint8Array, highestEid: number): void {
    let view = this.views.get(bytes);
    // A view of a resizable buffer may have changed its length.
    if (view?.byteLength !== bytes.length) {
      this.views.set(bytes, (view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)));
    }
    this.bytes = bytes;
    this.view = view;
    this.length = 0;
    this.highestEid = highestEid;
  }

  /** Lets go of the caller's buffer. */
  end(): void {
    this.begin(this.nowhere, 0);
  }

  /** Where the next `count` bytes go, or -1 if they do not fit. */
  take(count: number): number {
    const at = this.length;
    this.length = at + count;
    return this.length <= this.bytes.length ? at : -1;
  }

  byte(value: number): void {
    const at = this.take(1);
    if (at >= 0) this.bytes[at] = value;
  }

  word(value: number): void {
    const at = this.take(4);
    if (at >= 0) this.view.setUint32(at, value, true);
  }

  /** A whole number below 2^30, in seven bits a byte. */
  natural(value: number): void {
    let rest = value;
    for (; rest > 0x7f; rest >>= 7) this.byte(rest | 0x80);
    this.byte(rest);
  }

  text(text: string): void {
    const size = sizeOfText(text);
    this.natural(size);
    const at = this.take(size);
    if (at >= 0) encode(text, this.bytes, at);
  }

  copy(source: Uint8Array, start: number, count: number): void {
    const { bytes } = this;
    const at = this.take(count);
    if (at >= 0) for (let index = 0; index < count; index++) bytes[at + index] = source[start + index];
  }

  beginSection(code: number): void {
    this.byte(code);
    this.word(0);
    this.sectionStart = this.length;
  }

  endSection(): void {
    const { length, sectionStart } = this;
    if (length <= this.bytes.length) this.view.setUint32(sectionStart - 4, length - sectionStart, true);
  }

  beginColumn(name: string, kind: ColumnKind, element?: ElementType): void {
    this.text(name);
    this.byte(COLUMN_KINDS.indexOf(kind));
    if (element !== undefined) this.byte(ELEMENTS.indexOf(element));
  }

  id(eid: number): void {
    this.byte(eid);
    this.byte(eid >> 8);
    if (idBytesFor(this.highestEid) === 3) this.byte(eid >> 16);
  }

  /** Ids alone, with no count. */
  ids(eids: ArrayLike<number>, count: number): void {
    const width = idBytesFor(this.highestEid);
    const perChunk = (CHUNK_BYTES / width) | 0;
    let done = 0;
    for (; done + perChunk <= count; done += perChunk) {
      if (width === 2) this.packShortIds(eids, done);
      else this.packLongIds(eids, done);
      this.flushChunk();
    }
    for (; done < count; done++) this.id(eids[done]);
  }

  /** Writes `words[first + indices[i]]` for each `i` below `count`. */
  gatherWords(words: Int32Array, first: number, indices: Int32Array, count: number): void {
    let done = 0;
    for (; done + CHUNK_WORDS <= count; done += CHUNK_WORDS) {
      this.packWords(words, first, indices, done);
      this.flushChunk();
    }
    const { view } = this;
    let at = this.take((count - done) * 4);
    for (; at >= 0 && done < count; done++, at += 4) view.setInt32(at, words[first + indices[done]], true);
  }

  list(eids: ArrayLike<number>, count: number): void {
    this.natural(count);
    this.ids(eids, count);
  }

  /** `eids` must ascend. */
  set(eids: Int32Array, count: number): void {
    const { bytes, highestEid } = this;
    if (isSetListed(count, highestEid)) return this.list(eids, count);
    this.natural(count);
    const at = this.take(bitmapBytesFor(highestEid));
    if (at < 0) return;
    bytes.fill(0, at, this.length);
    for (let index = 0; index < count;) {
      const eid = eids[index];
      const isWholeByte = (eid & 7) === 0 && index + 7 < count && eids[index + 7] === eid + 7;
      bytes[at + (eid >> 3)] |= isWholeByte ? 0xff : 1 << (eid & 7);
      index += isWholeByte ? 8 : 1;
    }
  }

  /** Writes `column[indices[i]]` for each `i` from `start` up to `end`. */
  gather(column: ElementArray, type: ElementType, indices: Int32Array, start: number, end: number): void {
    const { view } = this;
    let at = this.take((end - start) * type.bytes);
    if (at < 0) return;
    // A line that has read more than four kinds of typed array boxes what it reads, so no line here sees over two.
    if (type.bytes === 1) for (let index = start; index < end; index++) view.setUint8(at++, column[indices[index]]);
    else if (type.bytes === 2) {
      for (let index = start; index < end; index++, at += 2) view.setUint16(at, column[indices[index]], true);
    } else if (type.name === 'i32') {
      for (let index = start; index < end; index++, at += 4) view.setInt32(at, column[indices[index]], true);
    } else if (type.name === 'u32') {
      for (let index = start; index < end; index++, at += 4) view.setUint32(at, column[indices[index]], true);
    } else if (type.name === 'f32') {
      for (let index = start; index < end; index++, at += 4) view.setFloat32(at, column[indices[index]], true);
    } else for (let index = start; index < end; index++, at += 8) view.setFloat64(at, column[indices[index]], true);
  }

  // Each of these fills the chunk. They do four at a step, because a loop's own checks cost as much as its work.

  private packShortIds(eids: ArrayLike<number>, start: number): void {
    const { chunkWords } = this;
    for (let at = 0, from = start; at < CHUNK_WORDS; at += 2, from += 4) {
      chunkWords[at] = eids[from] | (eids[from + 1] << 16);
      chunkWords[at + 1] = eids[from + 2] | (eids[from + 3] << 16);
    }
  }

  private packLongIds(eids: ArrayLike<number>, start: number): void {
    const { chunkWords } = this;
    for (let at = 0, from = start; at < CHUNK_WORDS; at += 3, from += 4) {
      const second = eids[from + 1];
      const third = eids[from + 2];
      chunkWords[at] = eids[from] | (second << 24);
      chunkWords[at + 1] = (second >> 8) | (third << 16);
      chunkWords[at + 2] = (third >> 16) | (eids[from + 3] << 8);
    }
  }

  private packWords(words: Int32Array, first: number, indices: Int32Array, start: number): void {
    const { chunkWords } = this;
    for (let at = 0, from = start; at < CHUNK_WORDS; at += 4, from += 4) {
      chunkWords[at] = words[(first + indices[from]) | 0];
      chunkWords[at + 1] = words[(first + indices[from + 1]) | 0];
      chunkWords[at + 2] = words[(first + indices[from + 2]) | 0];
      chunkWords[at + 3] = words[(first + indices[from + 3]) | 0];
    }
  }

  private flushChunk(): void {
    const at = this.take(CHUNK_BYTES);
    if (at >= 0) this.bytes.set(this.chunk, at);
  }
}
