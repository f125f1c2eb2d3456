// Checking and rounding what an allocator is asked for.
import { describeValue, MAX_SMALL_INTEGER, requireInteger } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';

/** Every block's address and size is a multiple of this. It is also the default alignment. */
export const GRANULE = 8;

/** The bits that a small whole number may have. A local, so that V8 folds it. */
const SMALL = MAX_SMALL_INTEGER;

/** Throws a `UsageError` unless `bytes` is a small whole number and `align` a power of two. */
export function requireRequest(owner: string, bytes: number, align: number): void {
  if (typeof bytes !== 'number' || (bytes & SMALL) !== bytes || align !== 8) requireRareRequest(owner, bytes, align);
}

const requireRareRequest = (owner: string, bytes: number, align: number): void => {
  requireInteger(owner, 'bytes', bytes, 0);
  if (typeof align === 'number' && align > 0 && (align & -align & SMALL) === align) return;
  throw new UsageError(`${owner}: align must be a power of two up to 2^29, not ${describeValue(align)}.`);
};

/** Whether `value` could be the address of a block. */
export function isBlockAddress(value: number): boolean {
  return typeof value === 'number' && (value & (SMALL - 7)) === value;
}

/** Rounds a request up to whole granules. A request for nothing gets one, so that its address is its own. */
export function toGranules(bytes: number): number {
  return bytes === 0 ? 8 : (bytes + 7) & -8;
}

/** An odd 29-bit number that differs widely between allocators, to keep their seals and marks apart. Set-up only. */
export function saltFor(address: number): number {
  return (Math.imul(address + 1, 0x9e3779b1) >>> 3) | 0x10000001;
}
