// The hash of a world's state.
import { lowestBit } from '../heap/bits.js';
import { Checksum } from '../stores/checksum.js';
import { ANY, OUT } from '../world/relations/edge-table.js';
import { BITS_PER_PAGE, type MaskPage } from '../world/entities/mask-page.js';
import type { MemoryLayout } from '../memory/layout.js';
import { isAbandoned } from '../memory/user-regions.js';
import type { WorldState } from '../world/world-state.js';

/** So that the sum of two is never boxed. */
const SUM_MASK = 0x1fffffff;

/**
 * Hashes values, not bytes: what a dead row holds and where a list has spilled do not count. Nor does the order in
 * which components were registered, which a query or a mispredicted frame can change on one machine alone.
 */
export class WorldChecksum {
  private readonly checksum = new Checksum();
  private readonly holders = Array.from({ length: BITS_PER_PAGE }, () => new Checksum());

  constructor(
    private readonly state: WorldState,
    private readonly layout: MemoryLayout,
  ) {}

  compute(): number {
    const { checksum } = this;
    const { entities, masks } = this.state;
    const { stores, userRegions, heap } = this.layout;
    const { dense, aliveCount } = entities.index;
    checksum.reset();
    checksum.add(aliveCount);
    for (let place = 0; place < entities.highestEid; place++) checksum.add(dense[place]);
    let plain = 0;
    for (let index = 0; index < masks.pages.length; index++) plain = this.sumPlain(masks.pages[index], plain);
    checksum.add(plain);
    if (this.state.edges.liveCount > 0) checksum.add(this.sumRelations());
    // Local stores take no place in the order, so that one machine alone may declare them.
    for (let index = 0, place = 0; index < stores.length; index++) {
      if (stores[index].isLocal) continue;
      place++;
      if (stores[index].liveCount === 0) continue;
      checksum.add(-place);
      stores[index].hash(entities.highestEid, checksum);
    }
    for (let index = 0; index < userRegions.length; index++) {
      const region = userRegions[index];
      if (!isAbandoned(region)) checksum.addUnknown(heap, region.address, region.bytes);
    }
    return checksum.value;
  }

  /** Nor has a relation any identity but its edges. A target that is not an entity counts as 0. */
  private sumRelations(): number {
    const { edges, entities } = this.state;
    const hash = this.holders[0];
    let sum = 0;
    for (let id = ANY; id < edges.heads.length; id++) {
      let isUsed = false;
      hash.reset();
      for (let eid = 1; eid <= entities.highestEid; eid++) {
        for (let edge = edges.first(id, eid, OUT); edge !== 0; edge = edges.next(edge, OUT)) {
          hash.add(eid);
          hash.add(Math.max(0, edges.otherEnd(edge, eid)));
          isUsed = true;
        }
      }
      if (isUsed) sum = (sum + (hash.value & SUM_MASK)) & SUM_MASK;
    }
    return sum;
  }

  /** A component without a store has no identity but the entities that hold it. Adds up a hash of those for each. */
  private sumPlain(page: MaskPage, start: number): number {
    const { holders } = this;
    const { highestEid } = this.state.entities;
    let heldBits = 0;
    let sum = start;
    for (let bit = 0; bit < BITS_PER_PAGE; bit++) holders[bit].reset();
    for (let eid = 1; eid <= highestEid; eid++) {
      let bits = page.has[eid] & page.plainBits;
      heldBits |= bits;
      for (; bits !== 0; bits &= bits - 1) holders[lowestBit(bits)].add(eid);
    }
    for (; heldBits !== 0; heldBits &= heldBits - 1)
      sum = (sum + (holders[lowestBit(heldBits)].value & SUM_MASK)) & SUM_MASK;
    return sum;
  }
}
