// Guards and fills the memory between live blocks.
import type { Heap } from '../../../heap/heap.js';
import type { Tape } from '../../../heap/tenant.js';
import type { Allocator } from '../../allocator.js';
import { BaseAllocator, NOT_HELD } from '../../base/base-allocator.js';
import type { BlockRecord } from './block-records.js';
import { GRANULE } from '../../base/requests.js';
import { WatchedBytes } from './watched-bytes.js';

export const NEW_BYTE = 0xcd;
export const FREED_BYTE = 0xdd;
export const GUARD_BYTE = 0xfd;

/**
 * Watches the memory between live blocks for `checked`, without mistaking the allocator's own writes for faults.
 * This package's allocators say where they write. Any other may write anywhere, so its freed memory is watched only
 * from one call to the next.
 */
export class GapWatcher {
  private readonly watched: WatchedBytes;
  private readonly known: BaseAllocator | undefined;
  private readonly isOn: boolean;
  private returnCount = 0;

  constructor(heap: Heap, core: Allocator, isOn: boolean) {
    this.watched = new WatchedBytes(heap.u8);
    this.known = isOn && core instanceof BaseAllocator ? core : undefined;
    this.isOn = isOn;
  }

  saveTo(tape: Tape): void {
    tape.put(this.returnCount);
    this.watched.saveTo(tape);
  }

  restoreFrom(tape: Tape): void {
    this.returnCount = tape.take() as number;
    this.watched.restoreFrom(tape);
  }

  /** Call before anything that may change the allocator. Returns a faulty address, or -1. */
  beforeCall(freesMany: boolean): number {
    // If memory goes back to the source, this is the last chance to look.
    if (this.known !== undefined) return freesMany && this.known.borrows ? this.watched.takeAnyFault() : -1;
    const fault = this.watched.takeAnyFault();
    this.watched.forgetAll();
    return fault;
  }

  /** Call after it. Memory that went back to the source is somebody else's. */
  afterCall(): void {
    const returnCount = this.known?.returnCount ?? 0;
    if (returnCount !== this.returnCount) this.watched.forgetAll();
    this.returnCount = returnCount;
  }

  /** Stops watching a block that is now live. Returns a faulty address in it, from `untouchedFrom` on, or -1. */
  admit({ address, size, align }: BlockRecord, untouchedFrom: number): number {
    const end = address + size;
    const margin = this.marginAt(address);
    // Reaching an alignment can leave a free block in front, with bookkeeping at its far end.
    const gap = align > GRANULE ? address & -address : 0;
    const fault = this.watched.takeFault(untouchedFrom, end);
    this.watched.forget(margin > 0 ? address - margin - gap : address, end + Math.max(margin, 0));
    return fault;
  }

  /** Posts guards on the unused granules on either side of a live block. */
  guard({ address, size }: BlockRecord): void {
    for (const side of [address - GRANULE, address + size]) {
      const isUnused = this.known?.isUnusedBeside(address, side) && !this.watched.isPainted(side);
      if (isUnused) this.watched.paint(side, side + GRANULE, GUARD_BYTE);
    }
  }

  /** A faulty address on either side of a block, or -1. */
  takeFaultBeside({ address, size }: BlockRecord): number {
    return Math.max(
      this.watched.takeFault(address - GRANULE, address),
      this.watched.takeFault(address + size, address + size + GRANULE),
    );
  }

  /** Watches a block that was filled with `FREED_BYTE` and then freed, but for what the allocator wrote into it. */
  watchFreed({ address, size }: BlockRecord): void {
    const isHeld = this.known === undefined ? this.isOn : this.holds(address);
    if (isHeld) this.watched.watchIntact(address, address + size, FREED_BYTE);
  }

  /** Fills and watches a range that the allocator has already taken back, clear of its bookkeeping. */
  paintFreed(from: number, to: number): void {
    const margin = from < to ? this.marginAt(from) : NOT_HELD;
    if (margin !== NOT_HELD) this.watched.paint(from + margin, to - margin, FREED_BYTE);
  }

  /** Watches what is now free of blocks that a restore or a load took away. Paints nothing, so the checksum holds. */
  watchUndone(records: BlockRecord[]): void {
    records.sort((left, right) => left.address - right.address);
    const spans: { from: number; to: number }[] = [];
    this.returnCount = this.known?.returnCount ?? 0;
    this.known?.listBlocks((address, bytes, isLive) => {
      const margin = isLive ? NOT_HELD : this.marginAt(address);
      if (margin !== NOT_HELD) spans.push({ from: address + margin, to: address + bytes - margin });
    });
    let first = 0;
    for (const { from, to } of spans.sort((left, right) => left.from - right.from)) {
      while (first < records.length && records[first].address + records[first].size <= from) first++;
      for (let index = first; index < records.length && records[index].address < to; index++) {
        const { address, size } = records[index];
        this.watched.watchAsTheyAre(Math.max(from, address), Math.min(to, address + size));
      }
    }
  }

  holds(address: number): boolean {
    return this.marginAt(address) !== NOT_HELD;
  }

  takeAnyFault(): number {
    return this.watched.takeAnyFault();
  }

  forgetAll(): void {
    this.watched.forgetAll();
  }

  private marginAt(address: number): number {
    return this.known?.bookkeepingBytesAt(address) ?? NOT_HELD;
  }
}
