// The regions that the user's own allocators take from a memory's heap, and that a restore takes back.
import { GRANULE } from '../allocators/base/requests.js';
import { alignUp } from '../heap/arguments.js';
import type { ByteBudget, Heap, Region, RegionLender } from '../heap/heap.js';

/** A stretch of the heap that has only ever held the user's regions. Between two lie components. */
interface Stretch {
  readonly start: number;
  end: number;
  /** There is no room below, so a search need not start lower. */
  packedEnd: number;
}

/** Whether its allocator has been disposed. The heap does not get it back, but its bytes no longer mean anything. */
export function isAbandoned({ owner }: Region): boolean {
  return owner?.tenancy?.isOver === true;
}

const endOf = (region: Region): number => region.address + region.bytes;

/** The index of the first region at or above `address`. */
function firstFrom(regions: readonly Region[], address: number): number {
  let low = 0;
  for (let high = regions.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (regions[middle].address < address) low = middle + 1;
    else high = middle;
  }
  return low;
}

// By hand, because `splice` makes an array.
function insert(regions: Region[], region: Region): void {
  let index = regions.push(region) - 1;
  for (; index > 0 && regions[index - 1].address > region.address; index--) regions[index] = regions[index - 1];
  regions[index] = region;
}

function remove(regions: Region[], region: Region): void {
  for (let index = regions.lastIndexOf(region) + 1; index < regions.length; index++)
    regions[index - 1] = regions[index];
  regions.pop();
}

/**
 * A region goes in the lowest room that fits it. So a replay gets the addresses of the first play, even where a
 * component has been declared above them since. Room that is not lent holds zeros, as a new heap does.
 */
export class UserRegions implements RegionLender {
  /** In address order. */
  readonly regions: Region[] = [];
  private readonly stretches: Stretch[] = [];
  /** A snapshot may bring back regions up to here, so no component is put below. */
  private savedEnd = 0;

  constructor(private readonly heap: Heap) {}

  tryReserve(name: string, bytes: number, align: number, owner: ByteBudget | undefined): number {
    const { heap } = this;
    for (;;) {
      const { top } = heap;
      const address = this.findRoom(bytes, align, top);
      if (bytes > heap.capacityBytes - address) return 0;
      if (address + bytes > top && !this.moveTop(top, address + bytes)) continue;
      this.add({ name, address, bytes, owner });
      return address;
    }
  }

  usedEnd(top: number): number {
    const stretch = this.stretchEndingAt(top);
    return stretch === undefined ? top : Math.max(stretch.start, this.lastEnd);
  }

  /** Call when a snapshot has taken the regions. */
  noteSaved(): void {
    this.savedEnd = Math.max(this.savedEnd, this.lastEnd);
  }

  /** Makes the first `count` of `saved` the regions. The caller then copies their bytes back. */
  restore(saved: readonly { readonly region: Region }[], count: number): void {
    const { heap, regions, stretches } = this;
    let keptCount = 0;
    while (keptCount < count && keptCount < regions.length && regions[keptCount] === saved[keptCount].region) {
      keptCount++;
    }
    for (let at = 0; at < stretches.length && regions.length > keptCount; at++)
      stretches[at].packedEnd = stretches[at].start;
    while (regions.length > keptCount) {
      const region = regions.pop() as Region;
      heap.u8.fill(0, region.address, endOf(region));
      remove(heap.regions, region);
    }
    for (let index = keptCount; index < count; index++) this.add(saved[index].region);
    const { top } = heap;
    const end = Math.max(this.usedEnd(top), this.savedEnd);
    if (end < top) this.moveTop(top, end);
  }

  private get lastEnd(): number {
    const { regions } = this;
    return regions.length === 0 ? 0 : endOf(regions[regions.length - 1]);
  }

  private add(region: Region): void {
    insert(this.regions, region);
    insert(this.heap.regions, region);
  }

  private findRoom(bytes: number, align: number, top: number): number {
    const { regions, stretches } = this;
    for (let at = 0; at < stretches.length; at++) {
      const stretch = stretches[at];
      const { end } = stretch;
      let address = alignUp(stretch.packedEnd, align);
      for (
        let index = firstFrom(regions, stretch.packedEnd);
        index < regions.length && regions[index].address < end;
        index++
      ) {
        const region = regions[index];
        if (bytes <= region.address - address) return address;
        if (region.address - stretch.packedEnd < GRANULE) stretch.packedEnd = endOf(region);
        address = alignUp(endOf(region), align);
      }
      if (end === top || bytes <= end - address) return address;
    }
    return alignUp(top, align);
  }

  private stretchEndingAt(top: number): Stretch | undefined {
    const { stretches } = this;
    const last = stretches.length === 0 ? undefined : stretches[stretches.length - 1];
    return last?.end === top ? last : undefined;
  }

  private moveTop(top: number, end: number): boolean {
    if (!this.heap.moveTop(top, end)) return false;
    const stretch = this.stretchEndingAt(top);
    if (stretch === undefined) this.stretches.push({ start: top, end, packedEnd: top });
    else stretch.end = end;
    return true;
  }
}
