// The hash function behind `memory.checksum`.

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

  /** The hash, folded to 30 bits so that it is never boxed. */
  get value(): number {
    return (this.state[0] ^ (this.state[0] >>> 30)) & 0x3fffffff;
  }
}
