// Encoding and decoding UTF-8.

const REPLACEMENT_CHARACTER = 0xfffd;

/** The character at `index`. Half of a surrogate pair has no UTF-8 form and becomes U+FFFD, as in `TextEncoder`. */
function characterAt(text: string, index: number): number {
  const character = text.codePointAt(index) ?? 0;
  return (character & ~0x7ff) === 0xd800 ? REPLACEMENT_CHARACTER : character;
}

function sizeOfCharacter(character: number): number {
  if (character < 0x80) return 1;
  if (character < 0x800) return 2;
  return character < 0x10000 ? 3 : 4;
}

/** One of the `size` bytes of a character. */
function byteOfCharacter(character: number, size: number, index: number): number {
  if (size === 1) return character;
  const bits = character >> (6 * (size - 1 - index));
  return index === 0 ? ((0xf00 >> size) & 0xff) | bits : 0x80 | (bits & 0x3f);
}

export function sizeOfText(text: string): number {
  let total = 0;
  for (let index = 0; index < text.length; index++) {
    const size = sizeOfCharacter(characterAt(text, index));
    total += size;
    if (size === 4) index++;
  }
  return total;
}

export function encode(text: string, bytes: Uint8Array, start: number): void {
  let at = start;
  for (let index = 0; index < text.length; index++) {
    const character = characterAt(text, index);
    const size = sizeOfCharacter(character);
    for (let part = 0; part < size; part++) bytes[at++] = byteOfCharacter(character, size, part);
    if (size === 4) index++;
  }
}

/** -1, 0 or 1, as a run of bytes sorts before, with or after the encoded text. */
export function compareWithText(bytes: Uint8Array, start: number, end: number, text: string): number {
  let at = start;
  for (let index = 0; index < text.length; index++) {
    const character = characterAt(text, index);
    const size = sizeOfCharacter(character);
    for (let part = 0; part < size; part++) {
      const difference = at === end ? -1 : bytes[at++] - byteOfCharacter(character, size, part);
      if (difference !== 0) return Math.sign(difference);
    }
    if (size === 4) index++;
  }
  return at === end ? 0 : 1;
}

/** Not `TextDecoder`, which browsers refuse shared memory. Bytes that are not UTF-8 give some other text. */
export function decode(bytes: Uint8Array, start: number, end: number): string {
  let text = '';
  for (let at = start; at < end;) {
    const leadingOnes = Math.clz32(~bytes[at] << 24);
    let character = bytes[at++] & (0x7f >> leadingOnes);
    for (let part = 1; part < leadingOnes; part++) character = (character << 6) | (bytes[at++] & 0x3f);
    text += String.fromCodePoint(character >>> 0 > 0x10ffff ? REPLACEMENT_CHARACTER : character);
  }
  return text;
}
