// The hash function behind `memory.checksum`.
import type { ElementType } from '../heap/element-types.js';
import type { Heap } from '../heap/heap.js';

// The top halves of the NaNs that arithmetic gives, as an f32 and as an f64, but for the sign, which is the CPU's choice.
const NAN_HALF_F32 = 0x7fc0;
const NAN_HALF_F64 = 0x7ff8;

/** A running 32-bit hash. Each step is a bijection of the state, so changing any one word changes the state. */
export class Checksum {
  // In a typed array, because a number field would box the values of 2^30 and more.
  private readonly state = new Int32Array(2);

  reset(): void {
    this.state[0] = 1;
  }

  add(word: number): void {
    this.state[1] = word;
    this.addWords(this.state, 1, 2);
  }

  addBytes(bytes: Uint8Array, start: number, end: number): void {
    for (let index = start; index < end; index++) this.add(bytes[index]);
  }

  addWords(words: Int32Array, start: number, end: number): void {
    const state = this.state;
    for (let index = start; index < end; index++) {
      const mixed = Math.imul(state[0] ^ words[index], 0x2c1b3c6d);
      state[0] = (mixed ^ (mixed >>> 15)) + 0x297a2d39;
    }
  }

  /** Adds `count` numbers. Every NaN counts the same, whatever its bits. */
  addElements(heap: Heap, type: ElementType, address: number, count: number): void {
    const end = address + count * type.bytes;
    if (type.name === 'f32' || type.name === 'f64') this.addFloats(heap, type.bytes, address, end);
    else if (type.bytes === 4) this.addWords(heap.i32, address >> 2, end >> 2);
    else this.addBytes(heap.u8, address, end);
  }

  /** Adds memory whose types are unknown. A word that is a NaN from arithmetic counts the same with either sign. */
  addUnknown(heap: Heap, address: number, bytes: number): void {
    const { i32, u16 } = heap;
    const end = (address + bytes + 3) >> 2;
    let start = address >> 2;
    for (let word = start; word < end; word++) {
      const half = u16[word * 2 + 1] & 0x7fff;
      if ((half !== NAN_HALF_F32 && half !== NAN_HALF_F64) || u16[word * 2] !== 0) continue;
      this.addWords(i32, start, word);
      this.add(~half);
      start = word + 1;
    }
    this.addWords(i32, start, end);
  }

  /** By their bits, since reading a fraction allocates until V8 has optimised the reader. */
  private addFloats({ i32, u16 }: Heap, bytes: number, start: number, end: number): void {
    const infinity = bytes === 4 ? 0x7f80 : 0x7ff0;
    for (let address = start; address < end; address += bytes) {
      const top = ((address + bytes) >> 1) - 1;
      let isNan = (u16[top] & 0x7fff) > infinity;
      if ((u16[top] & 0x7fff) === infinity) for (let half = address >> 1; half < top; half++) isNan ||= u16[half] !== 0;
      // All bits set is a NaN too, so it stands for no other number.
      if (isNan) for (let word = 0; word < bytes; word += 4) this.add(-1);
      else this.addWords(i32, address >> 2, (address + bytes) >> 2);
    }
  }

  /** The hash, folded to 30 bits so that it is never boxed. */
  get value(): number {
    return (this.state[0] ^ (this.state[0] >>> 30)) & 0x3fffffff;
  }
}
