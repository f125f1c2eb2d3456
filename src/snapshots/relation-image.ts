import type { WorldState } from '../world/world-state.js';

/** The relations and prefabs of a world at one moment. It never changes, so snapshots share it. */
export interface RelationImage {
  readonly related: readonly (readonly [eid: number, components: readonly object[]])[];
  readonly targets: readonly number[];
}

/** Saves and restores relations and prefabs. That allocates, but only when they have changed. */
export class RelationImages {
  private current: RelationImage = { related: [], targets: [] };
  private edits = 0;

  constructor(private readonly state: WorldState) {}

  save(): RelationImage {
    const { entities, context } = this.state;
    if (this.edits !== entities.relationEdits) {
      const related = Array.from(entities.related, ([eid, components]) => [eid, [...components]] as const);
      this.current = { related, targets: [...context.entitiesWithRelations] };
      this.edits = entities.relationEdits;
    }
    return this.current;
  }

  restore(image: RelationImage): void {
    if (image !== this.current || this.edits !== this.state.entities.relationEdits) this.apply(image);
  }

  private apply(image: RelationImage): void {
    const { entities, components, context } = this.state;
    for (const mask of components.masks) if (Array.isArray(mask)) mask.length = 0;
    entities.related.clear();
    for (const [eid, list] of image.related) {
      entities.related.set(eid, new Set(list));
      for (const pair of list.filter((component) => !components.records.has(component))) {
        const data = context.componentMap.get(pair);
        if (data !== undefined) components.masks[data.generationId][eid] |= data.bitflag;
      }
    }
    context.entitiesWithRelations.clear();
    for (const target of image.targets) Set.prototype.add.call(context.entitiesWithRelations, target);
    this.current = image;
    this.edits = entities.relationEdits;
  }
}
