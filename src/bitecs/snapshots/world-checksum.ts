import type { Checksum } from '../../stores/checksum.js';
import type { MemoryLayout } from '../memory-layout.js';
import type { WorldState } from '../world-state.js';

function addEntities({ entities, components }: WorldState, checksum: Checksum): void {
  const { dense, aliveCount } = entities.index;
  checksum.add(aliveCount);
  for (let place = 0; place < entities.highestEid; place++) checksum.add(dense[place]);
  // Only the words that are set count, so registering a component changes nothing until an entity has it.
  for (let index = 0; index < components.pages.length; index++) {
    const { has } = components.pages[index];
    for (let eid = 1; eid <= entities.highestEid; eid++) {
      if (has[eid] === 0) continue;
      checksum.add(eid ^ (index << 24));
      checksum.add(has[eid]);
    }
  }
}

function addRelations({ entities, components, context }: WorldState, checksum: Checksum): void {
  for (let eid = 1; eid <= entities.highestEid; eid++) {
    if (entities.ties[eid] === 0) continue;
    const list = entities.related.get(eid);
    if (list === undefined) continue;
    for (const component of list) {
      if (components.records.has(component)) continue;
      checksum.add(eid);
      checksum.add(context.componentMap.get(component)?.id ?? 0);
    }
  }
}

/** Hashes values, not bytes: what a dead row holds and where a list has spilled do not count. */
export function hashWorld(state: WorldState, layout: MemoryLayout, checksum: Checksum): number {
  const { stores, userRegions, heap } = layout;
  checksum.reset();
  addEntities(state, checksum);
  if (state.entities.related.size > 0) addRelations(state, checksum);
  for (let index = 0; index < stores.length; index++) {
    if (stores[index].isRolledBack) stores[index].hash(state.entities.highestEid, checksum);
  }
  for (let index = 0; index < userRegions.length; index++) {
    const { address, bytes } = userRegions[index];
    checksum.addWords(heap.i32, address >> 2, (address + bytes + 3) >> 2);
  }
  return checksum.value;
}
