// As much of Node's `Buffer` as the tests' models use.

export class Buffer extends Uint8Array {
  static override from(source) {
    return new Buffer(typeof source === 'string' ? new TextEncoder().encode(source) : source);
  }

  static byteLength(text: string) {
    return Buffer.from(text).length;
  }

  static compare(left: Uint8Array, right: Uint8Array) {
    const at = left.findIndex((byte, index) => byte !== right[index]);
    return Math.sign(at < 0 || at === right.length ? left.length - right.length : left[at] - right[at]);
  }

  compare(other: Uint8Array) {
    return Buffer.compare(this, other);
  }

  equals(other: Uint8Array) {
    return this.compare(other) === 0;
  }

  override toString() {
    return new TextDecoder('utf-8', { ignoreBOM: true }).decode(this);
  }
}
