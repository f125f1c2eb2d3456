// The integrity check of a save: XXH32, with a seed of 0.

const PRIME_1 = 0x9e3779b1 | 0;
const PRIME_2 = 0x85ebca77 | 0;
const PRIME_3 = 0xc2b2ae3d | 0;
const PRIME_4 = 0x27d4eb2f;
const PRIME_5 = 0x165667b1;

/** Hashes the first `length` bytes, and writes the result at `at` in `out`: to return 32 bits would box them. */
export function hashInto(view: DataView, length: number, out: DataView, at: number): void {
  let a = (PRIME_1 + PRIME_2) | 0;
  let b = PRIME_2;
  let c = 0;
  let d = -PRIME_1 | 0;
  let index = 0;
  for (; index + 16 <= length; index += 16) {
    a = (a + Math.imul(view.getInt32(index, true), PRIME_2)) | 0;
    b = (b + Math.imul(view.getInt32(index + 4, true), PRIME_2)) | 0;
    c = (c + Math.imul(view.getInt32(index + 8, true), PRIME_2)) | 0;
    d = (d + Math.imul(view.getInt32(index + 12, true), PRIME_2)) | 0;
    a = Math.imul((a << 13) | (a >>> 19), PRIME_1);
    b = Math.imul((b << 13) | (b >>> 19), PRIME_1);
    c = Math.imul((c << 13) | (c >>> 19), PRIME_1);
    d = Math.imul((d << 13) | (d >>> 19), PRIME_1);
  }
  const lanes =
    (((a << 1) | (a >>> 31)) + ((b << 7) | (b >>> 25)) + ((c << 12) | (c >>> 20)) + ((d << 18) | (d >>> 14))) | 0;
  let hash = ((length < 16 ? PRIME_5 : lanes) + length) | 0;
  for (; index + 4 <= length; index += 4) {
    hash = (hash + Math.imul(view.getInt32(index, true), PRIME_3)) | 0;
    hash = Math.imul((hash << 17) | (hash >>> 15), PRIME_4);
  }
  for (; index < length; index++) {
    hash = (hash + Math.imul(view.getUint8(index), PRIME_5)) | 0;
    hash = Math.imul((hash << 11) | (hash >>> 21), PRIME_1);
  }
  hash = Math.imul(hash ^ (hash >>> 15), PRIME_2);
  hash = Math.imul(hash ^ (hash >>> 13), PRIME_3);
  out.setInt32(at, hash ^ (hash >>> 16), true);
}
