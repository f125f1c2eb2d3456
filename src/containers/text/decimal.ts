// Numbers as digits, without a string.
import type { Stage } from '../base/staging.js';

export const MAX_DECIMALS = 9;

const POWERS_OF_TEN = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000];
const LOW_DIGITS = 8;
const ZERO = 0x30;
const MINUS = 0x2d;
const POINT = 0x2e;

/** Spells a number as `toFixed` does, without making a string: `split` it, check `size`, then `write`. */
export class Decimal implements Stage {
  staged = 0.5;
  /** The bytes that `write` will take. */
  size = 0;
  private isNegative = false;
  /** The whole part in two halves, so that both are small integers. */
  private high = 0;
  private low = 0;
  private fraction = 0;
  private decimals = 0;

  /** Rounds `staged` and takes it apart. False if it is not finite, or is beyond the safe integers. */
  split(decimals: number): boolean {
    const magnitude = Math.abs(this.staged);
    if (!(magnitude <= Number.MAX_SAFE_INTEGER)) return false;
    const scale = POWERS_OF_TEN[decimals];
    const part = magnitude - Math.floor(magnitude);
    const scaled = part * scale;
    // The product is rounded, which can fake a tie. Halves of `part` multiply exactly, and so give the true side.
    const spread = part * 134_217_729;
    const head = spread - (spread - part);
    const error = head * scale - scaled + (part - head) * scale;
    const fraction = (Math.floor(scaled) + (scaled - Math.floor(scaled) - 0.5 + error >= 0 ? 1 : 0)) | 0;
    const whole = Math.floor(magnitude) + (fraction === scale ? 1 : 0);
    this.low = (whole % POWERS_OF_TEN[LOW_DIGITS]) | 0;
    this.high = ((whole - this.low) / POWERS_OF_TEN[LOW_DIGITS]) | 0;
    this.fraction = fraction === scale ? 0 : fraction;
    this.decimals = decimals;
    this.isNegative = this.staged < 0;
    const wholeDigits = this.high > 0 ? countDigits(this.high) + LOW_DIGITS : countDigits(this.low);
    this.size = (this.isNegative ? 1 : 0) + wholeDigits + (decimals > 0 ? decimals + 1 : 0);
    return true;
  }

  write(bytes: Uint8Array, start: number): void {
    let end = start + this.size;
    if (this.decimals > 0) {
      end = writeDigits(bytes, end, this.fraction, this.decimals);
      bytes[--end] = POINT;
    }
    end = writeDigits(bytes, end, this.low, this.high > 0 ? LOW_DIGITS : 1);
    writeDigits(bytes, end, this.high, 0);
    if (this.isNegative) bytes[start] = MINUS;
  }
}

function countDigits(value: number): number {
  let count = 1;
  while (value >= POWERS_OF_TEN[count]) count++;
  return count;
}

/** Writes backwards from `end`, padded with zeros to `width`, and returns where the digits start. */
function writeDigits(bytes: Uint8Array, end: number, value: number, width: number): number {
  let at = end;
  for (let rest = value; rest > 0 || at > end - width;) {
    const digit = rest % 10;
    bytes[--at] = ZERO + digit;
    rest = (rest - digit) / 10;
  }
  return at;
}
