// The saved allocators of a memory, and what lives on them.
import type { Region } from '../heap/heap.js';
import type { Tape } from '../heap/tenant.js';
import type { MemoryLayout } from '../memory/layout.js';
import { Span } from '../stores/span.js';
import type { Room } from './room.js';
import { SpanCopy } from './span-copy.js';

interface RegionCopy {
  region: Region;
  readonly copy: SpanCopy;
}

const covers = ({ region }: RegionCopy, { address, bytes }: Region): boolean =>
  region.address === address && region.bytes === bytes;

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

/** A memory's spill allocator as far as it is used, users' own regions, and the list of who lives in those. */
export class HeapImage {
  private readonly spill: SpanCopy;
  private spillRecords: unknown = undefined;
  private readonly copies: RegionCopy[] = [];
  private readonly planned: RegionCopy[] = [];
  private savedRegionCount = 0;
  private readonly tenants = new SavedValues();

  constructor(
    private readonly layout: MemoryLayout,
    private readonly room: Room,
  ) {
    const { regionAddress, regionBytes } = layout.spill.inner;
    this.spill = this.copyOf(regionAddress, regionBytes);
    // Only to make room, so that the first save need not.
    this.saveTenants();
  }

  /** A replay reserves the same bytes again, and then the copy that was made for the first play will do. */
  plan(): void {
    const { planned } = this;
    const { spill, userRegions } = this.layout;
    this.spill.plan(spill.inner.extentBytes);
    for (let index = 0; index < userRegions.length; index++) {
      const region = userRegions[index];
      if (index === planned.length || !covers(planned[index], region)) {
        planned[index] = { region, copy: this.copyOf(region.address, region.bytes) };
      }
      planned[index].copy.plan(region.bytes);
    }
  }

  save(): void {
    const { copies, planned } = this;
    const { spill, lender } = this.layout;
    this.spill.save();
    this.spillRecords = spill.checks?.saveRecords();
    this.savedRegionCount = lender.regions.length;
    for (let index = 0; index < this.savedRegionCount; index++) {
      copies[index] = planned[index];
      copies[index].region = lender.regions[index];
      copies[index].copy.save();
    }
    lender.noteSaved();
    this.saveTenants();
  }

  restore(): void {
    const { copies } = this;
    const { spill, lender, tenants } = this.layout;
    this.spill.restore(0);
    spill.checks?.restoreRecords(this.spillRecords);
    lender.restore(copies, this.savedRegionCount);
    for (let index = 0; index < this.savedRegionCount; index++) copies[index].copy.restore(copies[index].region.bytes);
    this.tenants.rewind();
    tenants.restoreFrom(this.tenants);
  }

  private saveTenants(): void {
    this.tenants.rewind();
    this.layout.tenants.saveTo(this.tenants);
    this.tenants.clearRest();
  }

  private copyOf(address: number, bytes: number): SpanCopy {
    return new SpanCopy(new Span(this.layout.heap.u8.subarray(address, address + bytes), 1), this.room);
  }
}
