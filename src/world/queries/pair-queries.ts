// A world's pair queries: making and filling them, and finding those that a change to an entity concerns.
import type { EntityTable } from '../entities/entity-table.js';
import type { Masks } from '../entities/masks.js';
import { Observers } from '../observers.js';
import { ANY, IN, OUT, type EdgeTable } from '../relations/edge-table.js';
import { KeyedSort } from '../tables/keyed-sort.js';
import { Stack } from '../tables/stack.js';
import { PairLists } from './pair-lists.js';
import { PairQuery, type QueryShape } from './pair-query.js';
import { QueryFilter } from './query-filter.js';
import type { Change, QueryList } from './query-list.js';
import type { QueryOwner } from './tracked-query.js';

/** V8 gives an array room for this many at its first push, so there is nothing to gain from trimming a shorter one. */
const SMALL_COUNT = 16;
/** The room that longer arrays may keep in all once their targets have gone, so that large families make no garbage. */
const MAX_KEPT_COUNT = 1 << 17;

export class PairQueries {
  readonly lists: PairLists;
  /** The lists that the `find` calls push. The caller puts `top` back. */
  readonly found = new Stack();
  /** Holds all who are linked to the target. A removal goes through them in its order. */
  readonly neighbourShape: QueryShape;
  observedCount = 0;
  private readonly shapes: QueryShape[] = [];
  private readonly queries: PairQuery[] = [];
  private keptCount = 0;
  private readonly neighbours = new Stack();
  private readonly sorted = new KeyedSort();

  constructor(
    private readonly entities: EntityTable,
    masks: Masks,
    private readonly edges: EdgeTable,
    private readonly owner: QueryOwner & { takeOrder(): number },
  ) {
    this.lists = new PairLists(owner);
    this.neighbourShape = this.addShape(
      new QueryFilter([], [{ role: 'all', relationId: ANY, target: 0 }], masks, edges),
      [],
    );
  }

  addShape(filter: QueryFilter, triggers: readonly QueryList[]): QueryShape {
    const onTarget = filter.pairs.filter(({ target }) => target === 0);
    const relationIds = [...new Set(onTarget.map(({ relationId }) => relationId))];
    const shape = { id: this.shapes.length + 1, filter, relationIds, triggers };
    this.shapes.push(shape);
    for (const trigger of triggers) trigger.addRelations(relationIds);
    if (this.observedCount > 0) this.owner.noteObservers();
    return shape;
  }

  /** The list of a shape and a target. The first call fills it, in O(edges of the target). */
  listOf(shape: QueryShape, target: number): number {
    const { lists } = this;
    let list = lists.lists.find(shape.id, target);
    if (list !== 0 && !lists.isDormant(list)) return list;
    const order = this.owner.takeOrder();
    list ||= lists.create(shape.id, target, order);
    // One that wakes takes its place anew, but observers, which are not rolled back, keep theirs.
    const query = lists.queryOf(list);
    if (query?.observers?.isObserved !== true) lists.setOrder(list, order);
    if (query !== undefined) query.order = lists.orderOf(list);
    this.refill(list);
    return list;
  }

  /** `listOf` for `neighbourShape`. */
  neighboursOf(target: number): number {
    const list = this.lists.neighboursOf(target);
    return list !== 0 && !this.lists.isDormant(list) ? list : this.listOf(this.neighbourShape, target);
  }

  queryOf(shape: QueryShape, target: number): PairQuery {
    const list = this.listOf(shape, target);
    let query = this.lists.queryOf(list);
    if (query === undefined) {
      this.queries.push((query = new PairQuery(shape, target, this.lists.orderOf(list))));
      this.lists.bind(query, list);
    }
    return query;
  }

  observersOf(query: PairQuery): NonNullable<PairQuery['observers']> {
    const onChange = (): void => {
      this.observedCount -= Number(observers.isObserved);
      observers.isObserved = !observers.onAdd.isEmpty || !observers.onRemove.isEmpty;
      this.observedCount += Number(observers.isObserved);
      this.owner.noteObservers();
    };
    const { host } = this.owner;
    query.observers ??= {
      onAdd: new Observers(host, onChange),
      onRemove: new Observers(host, onChange),
      isObserved: false,
    };
    const { observers } = query;
    return observers;
  }

  /** Fills a list as if it were new, in the order of the entity index. No observer is called. */
  refill(list: number): void {
    const { lists, neighbours, sorted, entities } = this;
    const { filter, relationIds } = this.shapeOf(list);
    const target = lists.targetOf(list);
    lists.clear(list);
    lists.setDormant(list, false);
    if (target >= entities.capacity) return;
    neighbours.top = 0;
    for (let index = 0; index < relationIds.length; index++) {
      this.edges.pushNeighbours(relationIds[index], target, IN, neighbours);
    }
    sorted.clear();
    for (let at = 0; at < neighbours.top; at++) {
      const eid = neighbours.items[at];
      if (!entities.isPrefab(eid) && filter.matches(eid, target)) sorted.push(entities.index.sparse[eid], eid);
    }
    sorted.sort();
    for (let index = 0; index < sorted.count; index++) lists.enter(list, sorted.itemAt(index));
  }

  /** Finds the lists that gaining or losing this pair concerns. `ANY` concerns only those that name it. */
  findByPair(relationId: number, target: number): void {
    const { lists } = this;
    for (let list = lists.firstOn(target); list !== 0; list = lists.nextOn(list)) {
      const { relationIds } = this.shapeOf(list);
      for (let index = 0; index < relationIds.length; index++) {
        if (relationIds[index] === relationId) this.found.push(list);
      }
    }
  }

  /** Finds the lists that have a term in `trigger`, and hold the entity or might. Some may be found twice. */
  findByTerm(trigger: QueryList, eid: number): void {
    const { found, neighbours } = this;
    let kept = found.top;
    neighbours.top = 0;
    for (let index = 0; index < trigger.relationIds.length; index++) {
      this.edges.pushNeighbours(trigger.relationIds[index], eid, OUT, neighbours);
    }
    this.findOnNeighbours();
    this.lists.pushDepartures(eid, found);
    for (let at = kept; at < found.top; at++) {
      if (this.shapeOf(found.items[at]).triggers.includes(trigger)) found.items[kept++] = found.items[at];
    }
    found.top = kept;
  }

  /** Finds every list that may hold the entity. */
  findByEntity(eid: number): void {
    this.neighbours.top = 0;
    this.edges.pushNeighbours(ANY, eid, OUT, this.neighbours);
    this.findOnNeighbours();
  }

  findOnTarget(target: number): void {
    for (let list = this.lists.firstOn(target); list !== 0; list = this.lists.nextOn(list)) this.found.push(list);
  }

  /** Puts what has been found from `start` on in order of registration, each once. */
  sortFound(start: number): void {
    const { found, sorted } = this;
    sorted.clear();
    for (let at = start; at < found.top; at++) sorted.push(this.lists.orderOf(found.items[at]), found.items[at]);
    sorted.sort();
    found.top = start;
    for (let index = 0; index < sorted.count; index++) {
      if (index === 0 || sorted.itemAt(index) !== sorted.itemAt(index - 1)) found.push(sorted.itemAt(index));
    }
  }

  /** Brings one list up to date. Returns the observers to whom that is news, if any. */
  update(list: number, eid: number, change: Change): Observers | undefined {
    const { lists } = this;
    const { filter, triggers } = this.shapeOf(list);
    if (change === 'componentRemoved' && !this.entities.isOrderedById) lists.cancelLeaving(list, eid);
    if (change !== 'entityRemoved' && filter.matches(eid, lists.targetOf(list))) {
      return lists.enter(list, eid) ? lists.queryOf(list)?.observers?.onAdd : undefined;
    }
    return lists.leave(list, eid, triggers.length > 0) ? lists.queryOf(list)?.observers?.onRemove : undefined;
  }

  /** Brings all that has been found from `start` on up to date, with no word to observers, and drops it. */
  updateFound(start: number, eid: number, change: Change): void {
    const { found } = this;
    for (let at = start; at < found.top; at++) this.update(found.items[at], eid, change);
    found.top = start;
  }

  /** The target is being removed: its queries give back their storage. */
  retire(target: number): void {
    if (this.queries.length === 0) return;
    for (let list = this.lists.firstOn(target); list !== 0; list = this.lists.nextOn(list)) {
      const query = this.lists.queryOf(list);
      if (query === undefined || query.peakCount <= SMALL_COUNT) continue;
      this.keptCount -= query.keptCount;
      query.isSpent = this.keptCount + query.peakCount > MAX_KEPT_COUNT;
      query.keptCount = query.isSpent ? 0 : query.peakCount;
      this.keptCount += query.keptCount;
      if (query.isSpent) query.trimIfEmpty();
    }
  }

  /** The lists have been overwritten with a copy. A query that was first asked for since then lies dormant. */
  noteRestore(): void {
    const { lists, queries } = this;
    lists.noteRestore();
    for (let index = 0; index < queries.length; index++) {
      const { shape, target, order } = queries[index];
      let list = lists.lists.find(shape.id, target);
      if (list === 0) {
        this.refill((list = lists.create(shape.id, target, order)));
        lists.setDormant(list, true);
      }
      lists.bind(queries[index], list);
    }
  }

  private shapeOf(list: number): QueryShape {
    return this.shapes[this.lists.shapeIdOf(list) - 1];
  }

  private findOnNeighbours(): void {
    for (let at = 0; at < this.neighbours.top; at++) this.findOnTarget(this.neighbours.items[at]);
  }
}
