// The saved allocators of a memory.
import { Span, SpanCopy } from '../stores/span.js';
import type { MemoryLayout } from '../memory/layout.js';

/** The saved allocators of a memory: its spill allocator as far as it is used, and users' own regions whole. */
export class HeapImage {
  private readonly spill: SpanCopy;
  private spillRecords: unknown = undefined;
  private readonly regions: SpanCopy[] = [];
  private savedRegionCount = 0;

  constructor(private readonly layout: MemoryLayout) {
    const { regionAddress, regionBytes } = layout.spill.inner;
    this.spill = this.copyOf(regionAddress, regionBytes);
    this.coverNewRegions();
  }

  save(): void {
    const { spill, userRegions } = this.layout;
    this.spill.save(spill.inner.extentBytes);
    this.spillRecords = spill.checks?.saveRecords();
    this.coverNewRegions();
    for (let index = 0; index < userRegions.length; index++) this.regions[index].save(userRegions[index].bytes);
    this.savedRegionCount = userRegions.length;
  }

  /** A region that was reserved after the save is left as it is: zeros would not be an empty allocator. */
  restore(): void {
    this.spill.restore(0);
    this.layout.spill.checks?.restoreRecords(this.spillRecords);
    for (let index = 0; index < this.savedRegionCount; index++) this.regions[index].restore(0);
  }

  private coverNewRegions(): void {
    const { userRegions } = this.layout;
    for (let index = this.regions.length; index < userRegions.length; index++) {
      this.regions.push(this.copyOf(userRegions[index].address, userRegions[index].bytes));
    }
  }

  private copyOf(address: number, bytes: number): SpanCopy {
    return new SpanCopy(new Span(this.layout.heap.u8.subarray(address, address + bytes), 1));
  }
}
