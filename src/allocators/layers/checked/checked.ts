// The layer that finds overruns, writes after free and leaks.
import { requireBoolean, requireInteger, requireKnownOptions } from '../../../heap/arguments.js';
import { UsageError } from '../../../heap/errors.js';
import type { Tape } from '../../../heap/tenant.js';
import type { Allocator } from '../../allocator.js';
import { describeLeaks, toLeak, traceAbove, type BlockRecord, type Leak, type Trace } from './block-records.js';
import { BlockLedger } from './block-ledger.js';
import { BaseAllocator } from '../../base/base-allocator.js';
import { notLive } from '../../base/faults.js';
import { Layer, type Call, type Forwarded, type MethodName, type Role } from '../layer.js';
import { GRANULE, requireRequest } from '../../base/requests.js';
import { FREED_BYTE, NEW_BYTE, GapWatcher } from './gap-watcher.js';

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

/** A checked layer further down watches the free memory already, and its fills would look like faults. */
function isChecked(allocator: Allocator): boolean {
  return allocator instanceof CheckedLayer || (allocator instanceof Layer && isChecked(allocator.inner));
}

class CheckedLayer extends Layer implements Checks {
  declare check: () => void;
  private readonly gaps: GapWatcher;
  private readonly ledger: BlockLedger;
  private readonly extraBytes: number;
  private readonly keepsSites: boolean;

  constructor(inner: Allocator, options: CheckedOptions) {
    super('checked', inner, options.name);
    this.extraBytes = requireInteger(this.name, 'extraGuardBytes', options.extraGuardBytes ?? 0, 0, 4096);
    this.keepsSites = requireBoolean(this.name, 'callSites', options.callSites ?? true);
    // Others use the memory of `memory.frame` and its scopes between two calls to this layer.
    const isScratch = this.tenants.isComplete && !(this.core instanceof BaseAllocator);
    const watchesFreed = requireBoolean(this.name, 'watchFreed', options.watchFreed ?? true);
    this.gaps = new GapWatcher(this.heap, this.core, watchesFreed && !this.isShared && !isChecked(inner) && !isScratch);
    this.ledger = new BlockLedger(this.name, this.heap.u8, this.gaps, 'rewind' in inner);
    this.check = () => this.checkAll();
    this.requireLive = (address) => this.requireInside(address);
    this.enlist();
  }

  leaks(): Leak[] {
    this.catchUp();
    return Array.from(this.ledger.live.values(), toLeak);
  }

  leakReport(): string {
    return describeLeaks(this.name, this.leaks());
  }

  saveRecords(): unknown {
    this.catchUp();
    return this.ledger.copyLive();
  }

  restoreRecords(records: unknown): void {
    this.era = this.tenants.era;
    this.ledger.replace(records as BlockRecord[]);
  }

  saveTo(tape: Tape): void {
    this.catchUp();
    this.ledger.saveTo(tape);
  }

  restoreFrom(tape: Tape): void {
    this.era = this.tenants.era;
    this.ledger.restoreFrom(tape);
  }

  protected override forgetBlocks(): void {
    this.ledger.forgetAll();
  }

  protected wrap(role: Role, call: Call, method: MethodName): Call {
    if (role === 'other' && method !== 'releaseUnused') {
      return (first, second) => {
        this.requireUsable();
        return (method === 'sizeOf' ? this.ledger.live.get(first)?.bytes : undefined) ?? call(first, second);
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
      this.ledger.report(Math.max(this.ledger.pendingFault, this.gaps.beforeCall(freesMany)));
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

  private requireInside(address: number): void {
    this.requireUsable();
    if (this.ledger.isInsideLive(address)) return;
    // The block may be older than this layer, or another thread's.
    let isFound = this.inner.walk === undefined && this.ledger.freedAt(address) === undefined;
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
      this.ledger.report(fault);
    }
    this.heap.u8.fill(fill, address, address + bytes);
    this.ledger.enrol(record);
    return address;
  }

  private sizeFor(address: number, bytes: number): number {
    return this.inner.sizeOf?.(address) ?? bytes + this.extraBytes;
  }

  /** The verified record of a live block. One that is older than this layer gets a record now. */
  private recordOf(address: number): BlockRecord {
    this.heap.requireAttached();
    const record = this.ledger.live.get(address);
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
    this.ledger.retire(record);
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
    if (hasMoved) this.ledger.retire(old);
    this.gaps.paintFreed(hasMoved ? address : address + size, address + oldSize);
    this.ledger.pendingFault = this.gaps.admit(record, resized + oldSize);
    if (bytes > oldBytes) this.heap.u8.fill(NEW_BYTE, resized + oldBytes, resized + bytes);
    this.ledger.enrol(record);
    return resized;
  }

  private clear(call: Call, method: MethodName): number {
    const records = [...this.ledger.live.values()];
    for (const record of records) this.verify(record);
    const result = this.fillAndCall(records, call, 0);
    for (const record of records) this.ledger.retire(record);
    if (method === 'dispose') this.gaps.forgetAll();
    else for (const record of records) this.gaps.watchFreed(record);
    this.ledger.stack = [];
    return result;
  }

  private expire(call: Call, mark: number, method: MethodName): number {
    this.requireOwns(method);
    const isRewind = method === 'rewind';
    if (!isRewind) for (const record of this.ledger.live.values()) this.verify(record);
    const result = this.callInner(call, mark, 0);
    const expired = isRewind
      ? this.ledger.popExpired(this)
      : [...this.ledger.live.values()].filter((record) => !this.covers(record.address));
    // Only the call can tell what a rewind frees, so those guards are looked at after it.
    const overrun = isRewind
      ? expired.filter((record) => this.gaps.holds(record.address) && !this.ledger.mendGuards(record))
      : [];
    for (const record of expired) {
      this.ledger.retire(record);
      this.gaps.paintFreed(record.address, record.address + record.size);
    }
    if (!isRewind) this.ledger.stack = [...this.ledger.live.values()];
    if (overrun.length > 0) throw this.ledger.overrun(overrun[0]);
    return result;
  }

  private checkAll(): void {
    this.requireUsable();
    this.heap.requireAttached();
    for (const record of this.ledger.live.values()) this.verify(record);
    this.ledger.report(Math.max(this.ledger.pendingFault, this.gaps.takeAnyFault()));
    this.inner.check?.();
  }

  private verify(record: BlockRecord): void {
    this.heap.requireAttached();
    if (!this.ledger.mendGuards(record)) throw this.ledger.overrun(record);
    try {
      // Where blocks have headers, those are the guards, and this verifies them.
      this.inner.sizeOf?.(record.address);
    } catch (cause) {
      throw this.ledger.overrun(record, { cause });
    }
  }
}
