// The layer that finds overruns, writes after free and leaks.
import { requireBoolean, requireInteger, requireKnownOptions } from '../../../heap/arguments.js';
import { UsageError } from '../../../heap/errors.js';
import type { Tape } from '../../../heap/tenant.js';
import type { Allocator } from '../../allocator.js';
import {
  describeBlock,
  describeLeaks,
  toLeak,
  traceAbove,
  type BlockRecord,
  type Leak,
  type Trace,
} from './block-records.js';
import { BaseAllocator } from '../../base/base-allocator.js';
import { notLive } from '../../base/faults.js';
import { Layer, type Call, type Forwarded, type MethodName, type Role } from '../layer.js';
import { GRANULE, requireRequest } from '../../base/requests.js';
import { FREED_BYTE, GUARD_BYTE, NEW_BYTE, GapWatcher } from './gap-watcher.js';

export interface CheckedOptions {
  readonly name?: string;
  /** Guard bytes to add to every request. Default 0: guards use only spare bytes, so the same blocks fit. */
  readonly extraGuardBytes?: number;
  /** Record the call stack of each allocation. Default true. */
  readonly callSites?: boolean;
  /** Watch freed memory. Default true. Turn it off for an allocator of yours that lets others have what is freed. */
  readonly watchFreed?: boolean;
}

export interface Checks extends Allocator {
  readonly name: string;
  /** Recorded with each block that is allocated from now on. */
  tag: string;
  /** Verifies every guard, all watched free memory and the allocator itself. A fault is a `UsageError`. */
  check(): void;
  /** The blocks that are still live, oldest first. */
  leaks(): Leak[];
  /** The live blocks as text, by tag and call site. Empty if there are none. */
  leakReport(): string;
  /** @internal What `restoreRecords` needs. */
  saveRecords(): unknown;
  /** @internal Call after the allocator's bytes were copied back. Freed memory may then hold anything. */
  restoreRecords(records: unknown): void;
}

export type CheckedAllocator<Inner extends Allocator = Allocator> = Checks & Forwarded<Inner>;

/**
 * Finds overruns, writes after free and leaks. New blocks are filled with 0xCD, freed ones with 0xDD and guards with
 * 0xFD. Addresses are those of the bare allocator. It is slow, makes garbage, and must see every call.
 */
export function checked<Inner extends Allocator>(
  allocator: Inner,
  options: CheckedOptions = {},
): CheckedAllocator<Inner> {
  requireKnownOptions('checked', options, ['extraGuardBytes', 'callSites', 'watchFreed', 'name']);
  return new CheckedLayer(allocator, options) as Checks as CheckedAllocator<Inner>;
}

/** How many freed blocks are remembered, to name the one that a late write hit. */
const REMEMBERED_COUNT = 1024;

/** A checked layer further down watches the free memory already, and its fills would look like faults. */
function isChecked(allocator: Allocator): boolean {
  return allocator instanceof CheckedLayer || (allocator instanceof Layer && isChecked(allocator.inner));
}

class CheckedLayer extends Layer implements Checks {
  declare check: () => void;
  private readonly gaps: GapWatcher;
  private readonly extraBytes: number;
  private readonly keepsSites: boolean;
  private live = new Map<number, BlockRecord>();
  /** Blocks in the order of allocation, if the allocator rewinds. Some may have been freed. */
  private stack: BlockRecord[] = [];
  private freed: BlockRecord[] = [];
  /** A fault seen by a call that could not fail without losing a block. The next call throws it. */
  private pendingFault = -1;
  private lastInside: BlockRecord | undefined = undefined;

  constructor(inner: Allocator, options: CheckedOptions) {
    super('checked', inner, options.name);
    this.extraBytes = requireInteger(this.name, 'extraGuardBytes', options.extraGuardBytes ?? 0, 0, 4096);
    this.keepsSites = requireBoolean(this.name, 'callSites', options.callSites ?? true);
    // Others use the memory of `memory.frame` and its scopes between two calls to this layer.
    const isScratch = this.tenants.isComplete && !(this.core instanceof BaseAllocator);
    this.gaps = new GapWatcher(
      this.heap,
      this.core,
      requireBoolean(this.name, 'watchFreed', options.watchFreed ?? true) &&
        !this.isShared &&
        !isChecked(inner) &&
        !isScratch,
    );
    this.check = () => this.checkAll();
    this.requireLive = (address) => this.requireInside(address);
    this.enlist();
  }

  leaks(): Leak[] {
    this.catchUp();
    return Array.from(this.live.values(), toLeak);
  }

  leakReport(): string {
    return describeLeaks(this.name, this.leaks());
  }

  saveRecords(): unknown {
    this.catchUp();
    return Array.from(this.live.values(), (record) => ({ ...record }));
  }

  restoreRecords(records: unknown): void {
    const undone = [...this.live.values()];
    this.era = this.tenants.era;
    this.forgetBlocks();
    for (const record of records as BlockRecord[]) this.enrol({ ...record });
    this.watchUndone(undone);
  }

  saveTo(tape: Tape): void {
    tape.put(this.saveRecords());
    tape.put([...this.freed]);
    tape.put(this.pendingFault);
    this.gaps.saveTo(tape);
  }

  /** For an allocator that is copied back whole. Unlike `restoreRecords` it paints nothing, so the checksum holds. */
  restoreFrom(tape: Tape): void {
    this.era = this.tenants.era;
    const undone = [...this.live.values()];
    const records = (tape.take() as BlockRecord[]).map((record) => ({ ...record }));
    this.live = new Map(records.map((record) => [record.address, record]));
    this.stack = 'rewind' in this.inner ? records : [];
    this.freed = [...(tape.take() as BlockRecord[])];
    this.pendingFault = tape.take() as number;
    this.gaps.restoreFrom(tape);
    this.watchUndone(undone);
  }

  protected override forgetBlocks(): void {
    this.gaps.forgetAll();
    this.pendingFault = -1;
    this.freed = [];
    this.stack = [];
    this.live = new Map();
  }

  protected wrap(role: Role, call: Call, method: MethodName): Call {
    if (role === 'other' && method !== 'releaseUnused') {
      return (first, second) => {
        this.requireUsable();
        return (method === 'sizeOf' ? this.live.get(first)?.bytes : undefined) ?? call(first, second);
      };
    }
    // Zeroing is done here, after the block has been searched for a late write.
    const isZeroed = method === 'allocateZeroed' || method === 'tryAllocateZeroed';
    const plain = isZeroed
      ? this.inner[method === 'allocateZeroed' ? 'allocate' : 'tryAllocate'].bind(this.inner)
      : call;
    const freesMany = role === 'clear' || method === 'endFrame' || method === 'releaseUnused';
    const entry: Call = (first, second) => {
      this.requireUsable();
      this.report(Math.max(this.pendingFault, this.gaps.beforeCall(freesMany)));
      if (role === 'free') return this.freeBlock(call, first);
      if (role === 'clear') return this.clear(call, method);
      if (role === 'expire') return this.expire(call, first, method);
      if (role === 'other') return this.callInner(call, first, second);
      const trace = this.keepsSites ? traceAbove(entry) : undefined;
      if (role === 'reallocate') return this.resizeBlock(call, first, second, trace);
      if (role === 'allocateRun') {
        return this.admit(
          this.callInner(call, first, 0),
          first * (this.inner.chunkBytes ?? 0),
          GRANULE,
          trace,
          NEW_BYTE,
        );
      }
      const address = this.callInner(plain, this.padded(first), second);
      return this.admit(address, first, second ?? GRANULE, trace, isZeroed ? 0 : NEW_BYTE);
    };
    return entry;
  }

  /** The game may still have the addresses of blocks that were live before the bytes were copied back. */
  private watchUndone(records: readonly BlockRecord[]): void {
    const undone = records.filter(({ address, size }) => this.live.get(address)?.size !== size);
    if (undone.length > 0) this.gaps.watchUndone(undone);
    for (const record of undone) this.remember({ ...record, isUndone: true });
  }

  private callInner(call: Call, first: number, second: number): number {
    try {
      return call(first, second);
    } finally {
      this.era = this.tenants.era;
      if (!this.isGone) this.gaps.afterCall();
    }
  }

  /** Fills blocks and then frees them, as the allocator may write into them. If it refuses, they are as they were. */
  private fillAndCall(records: readonly BlockRecord[], call: Call, first: number): number {
    const { u8 } = this.heap;
    const copies = records.map(({ address, size }) => u8.slice(address, address + size));
    for (const { address, size } of records) u8.fill(FREED_BYTE, address, address + size);
    try {
      return this.callInner(call, first, 0);
    } catch (error) {
      for (const [index, { address }] of records.entries()) if (this.covers(address)) u8.set(copies[index], address);
      throw error;
    }
  }

  /** O(1) for the start of a block, or an address in the same block as the last. Otherwise O(blocks). */
  private requireInside(address: number): void {
    this.requireUsable();
    const isInside = (record: BlockRecord): boolean =>
      address >= record.address && address < record.address + record.size;
    const last = this.lastInside;
    if (this.live.has(address) || (last !== undefined && this.live.get(last.address) === last && isInside(last)))
      return;
    this.lastInside = [...this.live.values()].find(isInside);
    if (this.lastInside !== undefined) return;
    // The block may be older than this layer, or another thread's.
    let isFound = this.inner.walk === undefined && !this.freed.some(isInside);
    this.inner.walk?.((start, bytes, isLive) => (isFound ||= isLive && address >= start && address < start + bytes));
    if (!isFound) throw new UsageError(`${this.name}: ${address} is in no live block: its memory has gone.`);
  }

  private padded(bytes: number): number {
    requireRequest(this.name, bytes, GRANULE);
    return bytes + this.extraBytes;
  }

  private admit(address: number, bytes: number, align: number, trace: Trace | undefined, fill: number): number {
    if (address === 0) return 0;
    const record = { address, bytes, size: this.sizeFor(address, bytes), align, tag: this.tag, trace };
    const fault = this.gaps.admit(record, address);
    if (fault >= 0) {
      this.inner.free(address);
      this.gaps.afterCall();
      this.report(fault);
    }
    this.heap.u8.fill(fill, address, address + bytes);
    this.enrol(record);
    return address;
  }

  private sizeFor(address: number, bytes: number): number {
    return this.inner.sizeOf?.(address) ?? bytes + this.extraBytes;
  }

  private enrol(record: BlockRecord): void {
    if ('rewind' in this.inner && this.live.get(record.address) !== record) this.stack.push(record);
    this.live.set(record.address, record);
    this.heap.u8.fill(GUARD_BYTE, record.address + record.bytes, record.address + record.size);
    this.gaps.guard(record);
  }

  private retire(record: BlockRecord): void {
    this.live.delete(record.address);
    this.remember(record);
  }

  private remember(record: BlockRecord): void {
    if (this.freed.push(record) > 2 * REMEMBERED_COUNT) this.freed = this.freed.slice(REMEMBERED_COUNT);
  }

  /** The verified record of a live block. One that is older than this layer gets a record now. */
  private recordOf(address: number): BlockRecord {
    this.heap.requireAttached();
    const record = this.live.get(address);
    if (record !== undefined) {
      this.verify(record);
      return record;
    }
    if (!this.inner.owns?.(address)) throw notLive(this.name, address);
    const size = this.sizeFor(address, 0);
    return { address, bytes: size, size, align: address & -address, tag: '', trace: undefined };
  }

  private freeBlock(call: Call, address: number): number {
    const record = this.recordOf(address);
    const result = this.fillAndCall([record], call, address);
    this.retire(record);
    this.gaps.watchFreed(record);
    return result;
  }

  private resizeBlock(call: Call, address: number, bytes: number, trace: Trace | undefined): number {
    const old = this.recordOf(address);
    const { bytes: oldBytes, size: oldSize } = old;
    const resized = this.callInner(call, address, this.padded(bytes));
    if (resized === 0) return 0;
    const size = this.sizeFor(resized, bytes);
    const hasMoved = resized !== address;
    const record = hasMoved ? { ...old, address: resized, bytes, size, trace } : Object.assign(old, { bytes, size });
    if (hasMoved) this.retire(old);
    this.gaps.paintFreed(hasMoved ? address : address + size, address + oldSize);
    this.pendingFault = this.gaps.admit(record, resized + oldSize);
    if (bytes > oldBytes) this.heap.u8.fill(NEW_BYTE, resized + oldBytes, resized + bytes);
    this.enrol(record);
    return resized;
  }

  private clear(call: Call, method: MethodName): number {
    const records = [...this.live.values()];
    for (const record of records) this.verify(record);
    const result = this.fillAndCall(records, call, 0);
    for (const record of records) this.retire(record);
    if (method === 'dispose') this.gaps.forgetAll();
    else for (const record of records) this.gaps.watchFreed(record);
    this.stack = [];
    return result;
  }

  private expire(call: Call, mark: number, method: MethodName): number {
    this.requireOwns(method);
    const isRewind = method === 'rewind';
    if (!isRewind) for (const record of this.live.values()) this.verify(record);
    const result = this.callInner(call, mark, 0);
    const expired = isRewind
      ? this.popExpired()
      : [...this.live.values()].filter((record) => !this.covers(record.address));
    // Only the call can tell what a rewind frees, so those guards are looked at after it.
    const overrun = isRewind
      ? expired.filter((record) => this.gaps.holds(record.address) && !this.mendGuards(record))
      : [];
    for (const record of expired) {
      this.retire(record);
      this.gaps.paintFreed(record.address, record.address + record.size);
    }
    if (!isRewind) this.stack = [...this.live.values()];
    if (overrun.length > 0) throw this.overrun(overrun[0]);
    return result;
  }

  private popExpired(): BlockRecord[] {
    const kept = this.stack.findLastIndex(
      (record) => this.live.get(record.address) === record && this.covers(record.address),
    );
    return this.stack.splice(kept + 1).filter((record) => this.live.get(record.address) === record);
  }

  private checkAll(): void {
    this.requireUsable();
    this.heap.requireAttached();
    for (const record of this.live.values()) this.verify(record);
    this.report(Math.max(this.pendingFault, this.gaps.takeAnyFault()));
    this.inner.check?.();
  }

  private verify(record: BlockRecord): void {
    this.heap.requireAttached();
    if (!this.mendGuards(record)) throw this.overrun(record);
    try {
      // Where blocks have headers, those are the guards, and this verifies them.
      this.inner.sizeOf?.(record.address);
    } catch (cause) {
      throw this.overrun(record, { cause });
    }
  }

  /** Whether a block's guards were intact. They are now, so that a fault is reported once. */
  private mendGuards(record: BlockRecord): boolean {
    const { u8 } = this.heap;
    let isIntact = this.gaps.takeFaultBeside(record) < 0;
    for (let address = record.address + record.bytes; address < record.address + record.size; address++) {
      isIntact &&= u8[address] === GUARD_BYTE;
      u8[address] = GUARD_BYTE;
    }
    return isIntact;
  }

  private overrun(record: BlockRecord, options?: ErrorOptions): UsageError {
    return new UsageError(`${this.name}: overrun: something wrote just outside the ${describeBlock(record)}`, options);
  }

  /** Throws for a write to `fault`, an address outside every live block, unless it is -1. */
  private report(fault: number): void {
    if (fault < 0) return;
    this.pendingFault = -1;
    const isWithin = (margin: number) => (record: BlockRecord) =>
      fault >= record.address - margin && fault < record.address + record.size + margin;
    const freed = this.freed.findLast(isWithin(0));
    const neighbour = [...this.live.values()].find(isWithin(GRANULE));
    if (freed === undefined && neighbour !== undefined) throw this.overrun(neighbour);
    const where =
      freed === undefined ? 'free memory' : `the ${freed.isUndone ? 'undone' : 'freed'} ${describeBlock(freed)}`;
    throw new UsageError(`${this.name}: write after free: something wrote to ${fault}, in ${where}`);
  }
}
