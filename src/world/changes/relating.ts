// Adding and removing edges, with all that follows: marks, depths, queries and observers. Nothing here allocates.
import type { ComponentRecord } from '../components/component-record.js';
import type { RelationRecord } from '../components/relation-record.js';
import * as statuses from '../entities/entity-table.js';
import { QueryList, type Change } from '../queries/query-list.js';
import * as edgeTable from '../relations/edge-table.js';
import type { WorldTables } from '../world-tables.js';

const { EDGE_END, ENDING, PREFAB, RANKED } = statuses;
const { ANY, CONTENTS, IN, OUT } = edgeTable;

/**
 * Observers run between the steps and may change anything, so each step after the first brings something into line
 * with the edge table as it then is. Their errors are held: the caller opens and closes `errors`.
 */
export class Relating {
  private readonly nobody = new QueryList();

  constructor(private readonly world: WorldTables) {}

  /** The first half of adding an edge that is new and has room. Returns whether the two were linked before. */
  link(relation: RelationRecord, subject: number, target: number): boolean {
    const { edges, entities } = this.world;
    if (((entities.status[subject] | (target > 0 ? entities.status[target] : 0)) & ENDING) !== 0) return true;
    const wasLinked = edges.findLink(subject, target) !== 0;
    edges.add(subject, relation.id, target);
    if (relation.depths.isTracking) {
      if (target > 0) relation.depths.join(target);
      relation.depths.noteChange(subject);
    }
    if (relation.isNamed === true && relation.id !== ANY)
      this.announcePair(relation, subject, target, 'componentAdded');
    return wasLinked;
  }

  /** The second half, after the pair's values have been set: the marks, and the end of an exclusive rival. */
  follow(relation: RelationRecord, subject: number, target: number, wasLinked: boolean): void {
    const { edges, entities, components } = this.world;
    const any = components.relations[ANY];
    if (this.has(relation, subject, OUT)) this.mark(relation.subjectMark, subject);
    if (!this.isCurrent(relation)) return;
    if (entities.status[subject] >= EDGE_END) this.mark(any.subjectMark, subject);
    if (!wasLinked && this.isCurrent(relation)) this.announceLink(subject, target, 'componentAdded');
    if (target > 0) {
      if (entities.status[target] >= EDGE_END) this.mark(any.subjectMark, target);
      if (this.has(relation, target, IN)) this.mark(relation.targetMark, target);
    }
    if (!relation.rules.isExclusive || !this.isCurrent(relation)) return;
    const oldest = edges.first(relation.id, subject, OUT);
    if (oldest !== 0 && edges.next(oldest, OUT) !== 0) this.remove(oldest);
  }

  remove(edge: number): void {
    const { edges, components } = this.world;
    const relation = components.relations[edges.relationOf(edge)];
    const subject = edges.subjectOf(edge);
    const target = edges.otherEnd(edge, subject);
    const wasLinking = edges.isLinking(edge);
    edges.remove(edge);
    const isUnlinked = wasLinking && edges.findLink(subject, target) === 0;
    if (relation.depths.isTracking) relation.depths.noteChange(subject);
    if (relation.isNamed === true && relation.id !== ANY)
      this.announcePair(relation, subject, target, 'componentRemoved');
    if (isUnlinked && this.isCurrent(relation)) this.announceLink(subject, target, 'componentRemoved');
    if (this.isCurrent(relation)) this.unmarkIfAlone(subject);
    if (target > 0 && this.isCurrent(relation)) this.unmarkIfAlone(target);
    if (relation.id === ANY || !this.isCurrent(relation)) return;
    if (target > 0 && edges.first(relation.id, target, IN) === 0) this.unmark(relation.targetMark, target);
    if (this.isCurrent(relation) && !this.has(relation, subject, OUT)) this.unmark(relation.subjectMark, subject);
  }

  /** `ANY` has come to hold between the two, or has ceased to. */
  announceLink(a: number, b: number, change: Change): void {
    const any = this.world.components.relations[ANY];
    if (any.isNamed === true) {
      this.announcePair(any, a, b, change);
      if (b > 0 && b !== a) this.announcePair(any, b, a, change);
    } else if (b > 0) {
      this.noteNeighbour(a, b, change);
      this.noteNeighbour(b, a, change);
    }
  }

  /** Removes what edges an entity still has at the end of its life. Only the other ends are told. */
  removeAll(eid: number): void {
    const { entities, components, queries } = this.world;
    const { relations } = components;
    const birth = entities.births[eid];
    const status = (entities.status[eid] |= ENDING);
    if (relations.length === 0) return;
    if (status >= EDGE_END) this.removeEdges(eid, birth);
    if (entities.births[eid] !== birth) return;
    if ((status & PREFAB) !== 0) this.dropContents(eid);
    if ((entities.status[eid] & RANKED) !== 0)
      for (let id = ANY; id < relations.length; id++) relations[id].depths.forget(eid);
    queries.pairs.retire(eid);
  }

  /** Forgets the order of a prefab's components. */
  dropContents(eid: number): void {
    const { edges } = this.world;
    while (edges.first(CONTENTS, eid, OUT) !== 0) edges.remove(edges.first(CONTENTS, eid, OUT));
  }

  private removeEdges(eid: number, birth: number): void {
    const { entities, edges } = this.world;
    const { pairs } = this.world.queries;
    const start = pairs.found.top;
    pairs.findByEntity(eid);
    pairs.updateFound(start, eid, 'entityRemoved');
    for (let relationId = ANY; relationId < edges.heads.length; relationId++) {
      while (entities.births[eid] === birth) {
        const edge = edges.first(relationId, eid, OUT) || edges.first(relationId, eid, IN);
        if (edge === 0) break;
        this.remove(edge);
      }
    }
  }

  /** False once an observer has reset the world. */
  private isCurrent(relation: RelationRecord): boolean {
    return this.world.components.relations[relation.id] === relation;
  }

  private has(relation: RelationRecord, eid: number, side: edgeTable.Side): boolean {
    return this.isCurrent(relation) && this.world.edges.first(relation.id, eid, side) !== 0;
  }

  /** As with components, a prefab's queries hear only of what it loses. */
  private isHeard(eid: number, change: Change): boolean {
    const { entities } = this.world;
    if (entities.births[eid] === 0 || (entities.status[eid] & ENDING) !== 0) return false;
    return change !== 'componentAdded' || !entities.isPrefab(eid);
  }

  /** What announcing a link comes to while only removals have asked who is linked. */
  private noteNeighbour(eid: number, target: number, change: Change): void {
    const { lists } = this.world.queries.pairs;
    const list = lists.neighboursOf(target);
    if (list === 0) return;
    if (change !== 'componentAdded') lists.leave(list, eid, false);
    else if (this.isHeard(eid, change)) lists.enter(list, eid);
  }

  private announcePair(relation: RelationRecord, eid: number, target: number, change: Change): void {
    const shadow = relation.shadows.size === 0 ? undefined : relation.shadows.get(target);
    if (shadow !== undefined && change === 'componentAdded') this.mark(shadow, eid);
    else if (shadow !== undefined) this.unmark(shadow, eid);
    if (!this.isHeard(eid, change)) return;
    const { queries, errors } = this.world;
    const { pairs } = queries;
    const start = pairs.found.top;
    const watchers = relation.watchers.size === 0 ? undefined : relation.watchers.get(target);
    pairs.findByPair(relation.id, target);
    if (watchers === undefined && pairs.observedCount === 0) return pairs.updateFound(start, eid, change);
    this.world.wasTouched = 1;
    if (watchers !== undefined && watchers.relationIds.length > 0) pairs.findByTerm(watchers, eid);
    queries.announceFound(watchers ?? this.nobody, start, eid, change, errors);
  }

  mark({ page, bit, queries }: ComponentRecord, eid: number): void {
    const { has, settled } = page;
    const mask = has[eid];
    if ((mask & bit) !== 0) return;
    has[eid] = mask | bit;
    settled[eid] |= bit;
    this.world.masks.note(page, eid);
    if (queries.isUsed === true) this.announceMark(queries, eid, 'componentAdded');
  }

  unmark({ page, bit, queries }: ComponentRecord, eid: number): void {
    const { has, settled } = page;
    const mask = has[eid];
    if ((mask & bit) === 0) return;
    has[eid] = mask ^ bit;
    settled[eid] &= ~bit;
    if (queries.isUsed === true) this.announceMark(queries, eid, 'componentRemoved');
  }

  private unmarkIfAlone(eid: number): void {
    const { entities, components } = this.world;
    if (entities.status[eid] < EDGE_END) this.unmark(components.relations[ANY].subjectMark, eid);
  }

  private announceMark(list: QueryList, eid: number, change: Change): void {
    if (!this.isHeard(eid, change)) return;
    this.world.wasTouched = 1;
    this.world.queries.announce(list, eid, change, this.world.errors);
  }
}
