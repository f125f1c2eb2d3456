// The live and lately freed blocks of a `checked` layer, and the errors that name them.
import { UsageError } from '../../../heap/errors.js';
import type { Tape } from '../../../heap/tenant.js';
import { GRANULE } from '../../base/requests.js';
import { describeBlock, type BlockRecord } from './block-records.js';
import { GUARD_BYTE, type GapWatcher } from './gap-watcher.js';

/** How many freed blocks are remembered, to name the one that a late write hit. */
const REMEMBERED_COUNT = 1024;

function isWithin(record: BlockRecord, address: number, margin: number): boolean {
  return address >= record.address - margin && address < record.address + record.size + margin;
}

export class BlockLedger {
  live = new Map<number, BlockRecord>();
  /** Blocks in the order of allocation, if the allocator rewinds. Some may have been freed. */
  stack: BlockRecord[] = [];
  private freed: BlockRecord[] = [];
  /** A fault seen by a call that could not fail without losing a block. The next call throws it. */
  pendingFault = -1;
  private lastInside: BlockRecord | undefined = undefined;

  constructor(
    private readonly name: string,
    private readonly u8: Uint8Array,
    private readonly gaps: GapWatcher,
    private readonly rewinds: boolean,
  ) {}

  copyLive(): BlockRecord[] {
    return Array.from(this.live.values(), (record) => ({ ...record }));
  }

  /** Paints the guards of `records` anew. */
  replace(records: readonly BlockRecord[]): void {
    const undone = [...this.live.values()];
    this.forgetAll();
    for (const record of records) this.enrol({ ...record });
    this.watchUndone(undone);
  }

  saveTo(tape: Tape): void {
    tape.put(this.copyLive());
    tape.put([...this.freed]);
    tape.put(this.pendingFault);
    this.gaps.saveTo(tape);
  }

  /** For an allocator that is copied back whole. Unlike `replace` it paints nothing, so the checksum holds. */
  restoreFrom(tape: Tape): void {
    const undone = [...this.live.values()];
    const records = (tape.take() as BlockRecord[]).map((record) => ({ ...record }));
    this.live = new Map(records.map((record) => [record.address, record]));
    this.stack = this.rewinds ? records : [];
    this.freed = [...(tape.take() as BlockRecord[])];
    this.pendingFault = tape.take() as number;
    this.gaps.restoreFrom(tape);
    this.watchUndone(undone);
  }

  forgetAll(): void {
    this.gaps.forgetAll();
    this.pendingFault = -1;
    this.freed = [];
    this.stack = [];
    this.live = new Map();
  }

  /** O(1) for the start of a block, or an address in the same block as the last. Otherwise O(blocks). */
  isInsideLive(address: number): boolean {
    const last = this.lastInside;
    if (this.live.has(address)) return true;
    if (last !== undefined && this.live.get(last.address) === last && isWithin(last, address, 0)) return true;
    this.lastInside = [...this.live.values()].find((record) => isWithin(record, address, 0));
    return this.lastInside !== undefined;
  }

  freedAt(address: number): BlockRecord | undefined {
    return this.freed.findLast((record) => isWithin(record, address, 0));
  }

  enrol(record: BlockRecord): void {
    if (this.rewinds && this.live.get(record.address) !== record) this.stack.push(record);
    this.live.set(record.address, record);
    this.u8.fill(GUARD_BYTE, record.address + record.bytes, record.address + record.size);
    this.gaps.guard(record);
  }

  retire(record: BlockRecord): void {
    this.live.delete(record.address);
    this.remember(record);
  }

  private remember(record: BlockRecord): void {
    if (this.freed.push(record) > 2 * REMEMBERED_COUNT) this.freed = this.freed.slice(REMEMBERED_COUNT);
  }

  popExpired(allocator: { covers(address: number): boolean }): BlockRecord[] {
    const kept = this.stack.findLastIndex(
      (record) => this.live.get(record.address) === record && allocator.covers(record.address),
    );
    return this.stack.splice(kept + 1).filter((record) => this.live.get(record.address) === record);
  }

  /** Whether a block's guards were intact. They are now, so that a fault is reported once. */
  mendGuards(record: BlockRecord): boolean {
    const { u8 } = this;
    let isIntact = this.gaps.takeFaultBeside(record) < 0;
    for (let address = record.address + record.bytes; address < record.address + record.size; address++) {
      isIntact &&= u8[address] === GUARD_BYTE;
      u8[address] = GUARD_BYTE;
    }
    return isIntact;
  }

  overrun(record: BlockRecord, options?: ErrorOptions): UsageError {
    return new UsageError(`${this.name}: overrun: something wrote just outside the ${describeBlock(record)}`, options);
  }

  /** Throws for a write to `fault`, an address outside every live block, unless it is -1. */
  report(fault: number): void {
    if (fault < 0) return;
    this.pendingFault = -1;
    const freed = this.freedAt(fault);
    const neighbour = [...this.live.values()].find((record) => isWithin(record, fault, GRANULE));
    if (freed === undefined && neighbour !== undefined) throw this.overrun(neighbour);
    const where =
      freed === undefined ? 'free memory' : `the ${freed.isUndone ? 'undone' : 'freed'} ${describeBlock(freed)}`;
    throw new UsageError(`${this.name}: write after free: something wrote to ${fault}, in ${where}`);
  }

  /** The game may still have the addresses of blocks that were live before the bytes were copied back. */
  private watchUndone(records: readonly BlockRecord[]): void {
    const undone = records.filter(({ address, size }) => this.live.get(address)?.size !== size);
    if (undone.length > 0) this.gaps.watchUndone(undone);
    for (const record of undone) this.remember({ ...record, isUndone: true });
  }
}
