// The errors for a bad address, a stale mark and damaged bookkeeping.
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';

export function notLive(owner: string, address: number): UsageError {
  const causes = 'it was freed already, comes from another allocator, or is not the start of a block';
  return new UsageError(`${owner}: ${describeValue(address)} is not a live block: ${causes}.`);
}

export function staleMark(owner: string, mark: number): UsageError {
  const causes = 'it is from an earlier frame, from before a reset or a deeper rewind, or from another allocator';
  return new UsageError(`${owner}: ${describeValue(mark)} is not a current mark: ${causes}.`);
}

export function damaged(owner: string, what: string): UsageError {
  return new UsageError(`${owner} is damaged: ${what}. Something wrote outside its block, or after freeing it.`);
}

export function brokenFreeBlock(owner: string, block: number): UsageError {
  return damaged(owner, `the free block at ${block} was written to`);
}

export function brokenSlab(owner: string, slab: number): UsageError {
  return damaged(owner, `the slab at ${slab * 4} was overwritten`);
}
