// Saving the relations that bitECS keeps.
import type { AdoptedWorld } from '../adopted-world.js';

import type { RelationImages } from '../../snapshots/relation-images.js';
import type { Checksum } from '../../stores/checksum.js';
import { pairTarget } from '../internals.js';
import { clearHierarchies, saveHierarchies } from './hierarchy-image.js';

/** The relations and prefabs of a world at one moment. It never changes, so snapshots share it. */
export interface RelationImage {
  readonly related: readonly (readonly [eid: number, components: readonly object[]])[];
  readonly targets: readonly number[];
}

/** Saves and restores relations and prefabs. That allocates, but only when they have changed. */
export class StockRelations implements RelationImages {
  private current: RelationImage = { related: [], targets: [] };
  private restoreCurrent = this.restorer(this.current);
  private readonly restoreNone = (): void => {
    if (this.state.context.hierarchyData.size > 0) clearHierarchies(this.state.context);
  };
  private edits = 0;

  constructor(private readonly state: AdoptedWorld) {}

  saveRelations(): () => void {
    const { entities, context } = this.state;
    if (this.edits !== entities.relationEdits) {
      const related = Array.from(entities.related, ([eid, components]) => [eid, [...components]] as const);
      this.current = { related, targets: [...context.entitiesWithRelations] };
      this.restoreCurrent = this.restorer(this.current);
      this.edits = entities.relationEdits;
    }
    return this.restoreCurrent;
  }

  saveHierarchies(): () => void {
    const { context } = this.state;
    return context.hierarchyData.size === 0 ? this.restoreNone : saveHierarchies(context);
  }

  hash(checksum: Checksum): void {
    const { entities, components } = this.state;
    for (let eid = 1; eid <= entities.highestEid; eid++) {
      const list = entities.relationCounts[eid] === 0 ? undefined : entities.related.get(eid);
      if (list === undefined) continue;
      for (const component of list) {
        if (components.records.has(component)) continue;
        checksum.add(eid);
        checksum.add(pairTarget(component) ?? 0);
      }
    }
  }

  private restorer(image: RelationImage): () => void {
    return () => {
      if (image !== this.current || this.edits !== this.state.entities.relationEdits) this.apply(image);
    };
  }

  private apply(image: RelationImage): void {
    const { entities, components, masks, context } = this.state;
    for (const mask of masks.generations) if (Array.isArray(mask)) mask.length = 0;
    entities.related.clear();
    for (const [eid, list] of image.related) {
      entities.related.set(eid, new Set(list));
      for (const pair of list.filter((component) => !components.records.has(component))) {
        const data = context.componentMap.get(pair);
        if (data !== undefined) masks.generations[data.generationId][eid] |= data.bitflag;
      }
    }
    context.entitiesWithRelations.clear();
    for (const target of image.targets) Set.prototype.add.call(context.entitiesWithRelations, target);
    this.current = image;
    this.restoreCurrent = this.restorer(image);
    this.edits = entities.relationEdits;
  }
}
