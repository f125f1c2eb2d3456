// The layer that records every call.
import { requireInteger, requireKnownOptions } from '../../../heap/arguments.js';
import { CapacityError } from '../../../heap/errors.js';
import type { Tape } from '../../../heap/tenant.js';
import type { Allocator } from '../../allocator.js';
import { BlockTable } from './block-table.js';
import { EventLog, toCsv, type AllocationEvent, type AllocationEventKind, type TagTotals } from './event-log.js';
import { Layer, type Call, type Forwarded, type MethodName, type Role } from '../layer.js';

export interface LoggedOptions {
  readonly name?: string;
  /** How many of the latest events are kept. Default 4,096. */
  readonly events?: number;
  /** How many live blocks to expect. Beyond that the table of them doubles, which allocates. Default 4,096. */
  readonly blocks?: number;
}

export interface Log extends Allocator {
  readonly name: string;
  /** Recorded with each block that is allocated from now on. Only a tag's first use allocates. */
  tag: string;
  /** The events that the ring holds, oldest first. */
  events(): AllocationEvent[];
  /** Totals for every tag that was used. They cover all events, kept or not. */
  totals(): TagTotals[];
  /** The events, then a `leak` row for each tag with live blocks. No tag can break a row or become a formula. */
  toCsv(): string;
}

export type LoggedAllocator<Inner extends Allocator = Allocator> = Log & Forwarded<Inner>;

/** Records each call in a fixed ring outside the heap, with totals by tag. Recording makes no garbage. */
export function logged<Inner extends Allocator>(allocator: Inner, options: LoggedOptions = {}): LoggedAllocator<Inner> {
  requireKnownOptions('logged', options, ['events', 'blocks', 'name']);
  return new LoggedLayer(allocator, options) as Log as LoggedAllocator<Inner>;
}

const MAX_ENTRIES = 1 << 24;

class LoggedLayer extends Layer implements Log {
  private readonly log: EventLog;
  private readonly blocks: BlockTable;
  private readonly tags: { -readonly [Key in keyof TagTotals]: TagTotals[Key] }[] = [];
  private readonly tagIndices = new Map<string, number>();

  constructor(inner: Allocator, options: LoggedOptions) {
    super('logged', inner, options.name);
    this.log = new EventLog(requireInteger(this.name, 'events', options.events ?? 4096, 1, MAX_ENTRIES));
    this.blocks = new BlockTable(requireInteger(this.name, 'blocks', options.blocks ?? 4096, 1, MAX_ENTRIES));
    this.enlist();
  }

  /** Only the live blocks are rolled back. The events and counts are a history, which undone frames are part of. */
  saveTo(tape: Tape): void {
    const { blocks } = this;
    this.catchUp();
    for (let entry = 1; entry <= blocks.lastEntry; entry++) {
      if (blocks.addressAt(entry) === 0) continue;
      tape.put(blocks.addressAt(entry));
      tape.put(blocks.bytesAt(entry));
      tape.put(blocks.tagAt(entry));
    }
    tape.put(0);
  }

  restoreFrom(tape: Tape): void {
    this.era = this.tenants.era;
    this.forgetBlocks();
    for (let address = tape.take() as number; address !== 0; address = tape.take() as number) {
      this.track(address, tape.take() as number, tape.take() as number);
    }
  }

  events(): AllocationEvent[] {
    return this.log.list(this.tags);
  }

  totals(): TagTotals[] {
    this.catchUp();
    const isUsed = (totals: TagTotals): boolean => totals.allocationCount + totals.refusalCount > 0;
    return this.tags.filter(isUsed).map((totals) => ({ ...totals }));
  }

  toCsv(): string {
    this.catchUp();
    return toCsv(this.events(), this.tags);
  }

  protected override forgetBlocks(): void {
    const { blocks } = this;
    for (let entry = blocks.lastEntry; entry > 0; entry--) if (blocks.addressAt(entry) !== 0) this.untrack(entry);
  }

  protected wrap(role: Role, call: Call, method: MethodName): Call {
    switch (role) {
      case 'allocate':
        return (bytes, align) => this.allocated(this.attempt(call, bytes, align, bytes, 0), bytes);
      case 'allocateRun':
        return (count) => {
          const bytes = count * (this.inner.chunkBytes ?? 0);
          return this.allocated(this.attempt(call, count, 0, bytes, 0), bytes);
        };
      case 'reallocate':
        return (address, bytes) => this.resized(this.attempt(call, address, bytes, bytes, address), bytes, address);
      case 'free':
        return (address) => this.freed(this.forward(call, address, 0), address);
      case 'clear':
      case 'expire':
        return (mark) => this.sweep(call, mark, method as AllocationEventKind, role === 'clear');
      case 'other':
        return (first, second) => this.forward(call, first, second);
    }
  }

  private forward(call: Call, first: number, second: number): number {
    this.requireUsable();
    return call(first, second);
  }

  /** Makes a call that may find no room, and records that. */
  private attempt(call: Call, first: number, second: number, bytes: number, oldAddress: number): number {
    try {
      const address = this.forward(call, first, second);
      if (address === 0) this.refused(bytes, oldAddress);
      return address;
    } catch (error) {
      if (error instanceof CapacityError) this.refused(bytes, oldAddress);
      throw error;
    }
  }

  private refused(bytes: number, oldAddress: number): void {
    const tag = this.currentTagIndex();
    this.tags[tag].refusalCount++;
    this.log.add('refuse', tag, 0, bytes, oldAddress);
  }

  private allocated(address: number, bytes: number): number {
    if (address === 0) return 0;
    const tag = this.currentTagIndex();
    this.tags[tag].allocationCount++;
    this.track(address, bytes, tag);
    this.log.add('allocate', tag, address, bytes, 0);
    return address;
  }

  private resized(address: number, bytes: number, oldAddress: number): number {
    if (address === 0) return 0;
    const entry = this.blocks.find(oldAddress);
    const tag = entry === 0 ? this.currentTagIndex() : this.blocks.tagAt(entry);
    if (entry === 0) this.tags[tag].allocationCount++;
    this.untrack(entry);
    this.track(address, bytes, tag);
    this.log.add('reallocate', tag, address, bytes, oldAddress);
    return address;
  }

  private freed(result: number, address: number): number {
    const entry = this.blocks.find(address);
    const tag = entry === 0 ? this.currentTagIndex() : this.blocks.tagAt(entry);
    this.log.add('free', tag, address, this.untrack(entry), 0);
    return result;
  }

  private sweep(call: Call, mark: number, kind: AllocationEventKind, freesAll: boolean): number {
    if (!freesAll) this.requireOwns(kind);
    const result = this.forward(call, mark, 0);
    this.era = this.tenants.era;
    let bytes = 0;
    for (let entry = this.blocks.lastEntry; entry > 0; entry--) {
      const address = this.blocks.addressAt(entry);
      if (address !== 0 && (freesAll || !this.inner.owns?.(address))) bytes += this.untrack(entry);
    }
    this.log.add(kind, this.currentTagIndex(), 0, bytes, 0);
    return result;
  }

  private track(address: number, bytes: number, tag: number): void {
    // Another thread may have freed the block that was here.
    this.untrack(this.blocks.find(address));
    this.blocks.add(address, bytes, tag);
    const totals = this.tags[tag];
    totals.liveCount++;
    totals.liveBytes += bytes;
    if (totals.liveBytes > totals.peakBytes) totals.peakBytes = totals.liveBytes;
  }

  /** Returns the block's size, or 0 for the entry 0: a block that this layer never saw. */
  private untrack(entry: number): number {
    if (entry === 0) return 0;
    const bytes = this.blocks.bytesAt(entry);
    const totals = this.tags[this.blocks.tagAt(entry)];
    totals.liveCount--;
    totals.liveBytes -= bytes;
    this.blocks.remove(entry);
    return bytes;
  }

  private currentTagIndex(): number {
    const { tag } = this;
    const known = this.tagIndices.get(tag);
    if (known !== undefined) return known;
    this.tagIndices.set(tag, this.tags.length);
    return this.tags.push({ tag, allocationCount: 0, refusalCount: 0, liveCount: 0, liveBytes: 0, peakBytes: 0 }) - 1;
  }
}
