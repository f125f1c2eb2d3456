// What `IsA` does: an entity gets the components, pairs and values that its ancestors have and it lacks.
import type { ComponentRecord } from '../../world/components/component-record.js';
import { CONTENTS } from '../../world/relations/edge-table.js';
import type { BitecsWorld } from '../bitecs-world.js';
import type { Relation } from '../internals.js';
import type { Contents } from './contents.js';
import type { Pairs } from './pairs.js';

export class Inheritance {
  constructor(
    private readonly state: BitecsWorld,
    private readonly contents: Contents,
    private readonly items: { readonly pairs: Pairs; add(eid: number, component: object): boolean },
  ) {}

  /** Gives the entity what it lacks of each ancestor, the nearest first, so that the nearest supplies the values. */
  inherit(relationId: number, eid: number): void {
    const { ancestors, entries } = this.contents;
    const { entities } = this.state;
    const birth = entities.births[eid];
    const start = this.contents.pushLineage(relationId, eid);
    const end = ancestors.top;
    const bottom = entries.top;
    try {
      for (let index = start; index < end; index++) {
        const ancestor = ancestors.items[index];
        entries.top = bottom;
        if (entities.isLive(ancestor)) this.contents.pushEntries(ancestor);
        for (let at = bottom, top = entries.top; at < top && entities.births[eid] === birth; at += 2) {
          if (entries.items[at] === CONTENTS) this.inheritComponent(eid, ancestor, entries.items[at + 1]);
          else this.inheritPair(eid, ancestor, entries.items[at], entries.items[at + 1]);
        }
      }
    } finally {
      ancestors.top = start - 1;
      entries.top = bottom;
    }
  }

  private inheritComponent(eid: number, ancestor: number, id: number): void {
    const record = this.state.components.byId[id];
    if (record.isOn(eid)) return;
    this.items.add(eid, record.component);
    if (this.state.carrier?.inherit(record, eid, ancestor)) return;
    this.passValues(record, eid, record.isOn(ancestor) ? ancestor : 0);
  }

  private inheritPair(eid: number, ancestor: number, relationId: number, target: number): void {
    const { edges, entities, components, pairObservers } = this.state;
    if (edges.holds(eid, relationId, target) || (target > 0 && !entities.isLive(target))) return;
    const relation = components.relations[relationId];
    this.items.pairs.addEdge(relation, eid, target);
    if (pairObservers.size === 0) return;
    const observers = pairObservers.get((relation.relation as Relation)(edges.valueAt(target)));
    if (observers !== undefined) this.passValues(observers, eid, ancestor);
  }

  /** What `onGet` observers say of the ancestor goes to the `onSet` observers of the entity. */
  private passValues({ onSet, onGet }: Pick<ComponentRecord, 'onSet' | 'onGet'>, eid: number, ancestor: number): void {
    if (!onSet.isEmpty || !onGet.isEmpty) onSet.notifyWith(eid, ancestor === 0 ? undefined : onGet.gather(ancestor));
  }
}
