// Loading the game's own allocators. Their bytes hold addresses, so each must lie where the sender's did.
import { BaseAllocator } from '../../allocators/base/base-allocator.js';
import { UsageError } from '../../heap/errors.js';
import type { Region } from '../../heap/heap.js';
import { beneath, isRegionOf, type Wrapper } from '../kinds/allocators.js';
import { isOmitted, NOTHING } from '../options.js';
import type { SavedRegion } from '../read/saved-world.js';
import type { Loading } from './loading.js';
import { reviewTenants } from './loaded-tenants.js';

export class AllocatorLoad {
  private readonly regions = new Map<Region, SavedRegion>();
  /** Those that are loaded, each with its layers. */
  private readonly wrappers: Wrapper[] = [];

  constructor(private readonly loading: Loading) {
    const { host, save, options } = loading;
    const { userRegions } = host.layout;
    const isLeftOut = (region: Region): boolean =>
      isOmitted(options, region.name, undefined) || isRegionOf(region, options.omit ?? NOTHING);
    const listed = userRegions.filter(
      (region) => isRegionOf(region, options.allocators ?? NOTHING) && !isLeftOut(region),
    );
    for (const saved of save.regions) {
      const { name, address, bytes } = saved;
      const region = listed.find((each) => each.name === name && each.address === address && each.bytes === bytes);
      if (region !== undefined) this.regions.set(region, saved);
      else if (!userRegions.some((each) => each.name === name && isLeftOut(each))) {
        throw new UsageError(
          `deserialize: the save has the allocator ${name}, of ${bytes} bytes at ${address}, and \`allocators\` has ` +
            'none like it. It must be made in the same order and with the same budgets, or be removed in `migrate`.',
        );
      }
    }
    const owners = new Set(Array.from(this.regions.keys(), ({ owner }) => owner));
    const grown = listed.find((region) => owners.has(region.owner) && !this.regions.has(region));
    if (grown !== undefined) throw new UsageError(`deserialize: ${grown.name} has grown beyond what the save has.`);
    for (const allocator of options.allocators ?? NOTHING) {
      if (![...this.regions.keys()].some((region) => isRegionOf(region, [allocator]))) continue;
      for (let layer = allocator as Wrapper | undefined; layer; layer = beneath(layer)) this.wrappers.push(layer);
    }
    this.tryOut();
  }

  /** A `checked` layer forgets its blocks, which have gone. */
  apply(): void {
    this.copy();
    for (const wrapper of this.wrappers) if (wrapper instanceof BaseAllocator) reviewTenants(wrapper);
    for (const wrapper of this.wrappers) wrapper.restoreRecords?.([]);
  }

  private copy(): void {
    const { u8 } = this.loading.host.layout.heap;
    for (const { address, bytes, start } of this.regions.values()) {
      u8.set(start, address);
      u8.fill(0, address + start.length, address + bytes);
    }
  }

  /** Has each allocator check the saved bookkeeping, and puts its own back. */
  private tryOut(): void {
    const { u8 } = this.loading.host.layout.heap;
    const own = Array.from(
      this.regions.keys(),
      ({ address, bytes }) => [u8.slice(address, address + bytes), address] as const,
    );
    this.copy();
    try {
      for (const wrapper of this.wrappers) if (wrapper.inner === undefined) wrapper.check?.();
    } finally {
      for (const [bytes, address] of own) u8.set(bytes, address);
    }
  }
}
