// The saved allocators of a memory, and what lives on them.
import type { Region } from '../heap/heap.js';
import type { Tape } from '../heap/tenant.js';
import type { MemoryLayout } from '../memory/layout.js';
import { Span, SpanCopy } from '../stores/span.js';

interface RegionCopy {
  region: Region;
  readonly view: Uint8Array;
  readonly bytes: Uint8Array;
}

/** Its array only grows, so that saving as much as before allocates nothing. */
class SavedValues implements Tape {
  private readonly values: unknown[] = [undefined];
  private next = 0;

  rewind(): void {
    this.next = 0;
  }

  put(value: unknown): void {
    this.values[this.next++] = value;
  }

  take(): unknown {
    return this.values[this.next++];
  }

  peek(ahead: number): unknown {
    return this.values[this.next + ahead];
  }

  /** Lets go of what an earlier, longer save left. */
  clearRest(): void {
    for (let index = this.next; index < this.values.length; index++) this.values[index] = undefined;
  }
}

/** A memory's spill allocator as far as it is used, users' own regions whole, and the list of who lives in those. */
export class HeapImage {
  private readonly spill: SpanCopy;
  private spillRecords: unknown = undefined;
  private readonly copies: RegionCopy[] = [];
  private savedRegionCount = 0;
  private readonly tenants = new SavedValues();

  constructor(private readonly layout: MemoryLayout) {
    const { regionAddress, regionBytes } = layout.spill.inner;
    this.spill = new SpanCopy(new Span(layout.heap.u8.subarray(regionAddress, regionAddress + regionBytes), 1));
    // Only to make room, so that the first save need not.
    this.coverRegions();
    this.saveTenants();
  }

  save(): void {
    const { copies } = this;
    const { spill, lender } = this.layout;
    this.spill.save(spill.inner.extentBytes);
    this.spillRecords = spill.checks?.saveRecords();
    this.coverRegions();
    this.savedRegionCount = lender.regions.length;
    for (let index = 0; index < this.savedRegionCount; index++) copies[index].bytes.set(copies[index].view);
    lender.noteSaved();
    this.saveTenants();
  }

  restore(): void {
    const { copies } = this;
    const { spill, lender, tenants } = this.layout;
    this.spill.restore(0);
    spill.checks?.restoreRecords(this.spillRecords);
    lender.restore(copies, this.savedRegionCount);
    for (let index = 0; index < this.savedRegionCount; index++) copies[index].view.set(copies[index].bytes);
    this.tenants.rewind();
    tenants.restoreFrom(this.tenants);
  }

  private saveTenants(): void {
    this.tenants.rewind();
    this.layout.tenants.saveTo(this.tenants);
    this.tenants.clearRest();
  }

  /** A replay reserves the same bytes again, and then the copy that was made for the first play will do. */
  private coverRegions(): void {
    const { copies } = this;
    const { userRegions, heap } = this.layout;
    for (let index = 0; index < userRegions.length; index++) {
      const region = userRegions[index];
      const { address, bytes } = region;
      const old = index < copies.length ? copies[index] : undefined;
      if (old?.region.address === address && old.region.bytes === bytes) old.region = region;
      else copies[index] = { region, view: heap.u8.subarray(address, address + bytes), bytes: new Uint8Array(bytes) };
    }
  }
}
