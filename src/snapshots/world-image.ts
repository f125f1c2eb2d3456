// The saved tables of a world.
import { Span, SpanCopy } from '../stores/span.js';
import type { Rollback } from './store-image.js';
import type { QueryTable } from '../world/queries/query-table.js';
import type { WorldState } from '../world/world-state.js';
import { QueryImage } from './query-image.js';
import { RelationImage } from './relation-image.js';

const copyOf = (table: Int32Array): SpanCopy => new SpanCopy(new Span(table, table.BYTES_PER_ELEMENT));

/** The saved entities, masks, queries and relations of a world, between two calls of `resetWorld`. */
export class WorldImage implements Rollback {
  /** During a restore, the higher of the saved and the present highest id. */
  highestEid = 0;
  private readonly births: SpanCopy;
  /** `births`, `status`, and then both tables of each mask page. */
  private readonly tables: SpanCopy[];
  private readonly idOrder: Int32Array;
  private readonly queryTable: QueryTable;
  private readonly queries: QueryImage;
  private readonly relations: RelationImage;
  private savedHighestEid = 0;
  private liveCount = 0;

  constructor(private readonly state: WorldState) {
    this.births = copyOf(state.entities.births);
    this.tables = [this.births, copyOf(state.entities.status)];
    this.idOrder = new Int32Array(state.entities.capacity);
    this.queryTable = state.queries;
    this.queries = new QueryImage(state.queries, state.entities.limit);
    this.relations = new RelationImage(state);
    this.coverNewPages();
  }

  /** False once the world has been reset, which makes its components and queries anew. */
  get isOfThisWorld(): boolean {
    return this.queryTable === this.state.queries;
  }

  save(): void {
    const { entities } = this.state;
    const { highestEid } = entities;
    const { dense } = entities.index;
    this.coverNewPages();
    for (let index = 0; index < this.tables.length; index++) this.tables[index].save(highestEid + 1);
    // Ids are only ever swapped, so the first `highestEid` places hold the ids up to it, and the rest are in order.
    for (let place = 0; place < highestEid; place++) this.idOrder[place] = dense[place];
    this.savedHighestEid = highestEid;
    this.liveCount = entities.liveCount;
    this.queries.save();
    this.relations.save();
  }

  prepareRestore(): void {
    this.highestEid = Math.max(this.savedHighestEid, this.state.entities.highestEid);
  }

  survives(eid: number): boolean {
    return this.births.wordAt(eid) === this.state.entities.births[eid];
  }

  restore(): void {
    const { entities } = this.state;
    this.coverNewPages();
    for (let index = 0; index < this.tables.length; index++) this.tables[index].restore(this.highestEid + 1);
    this.restoreIdOrder();
    entities.highestEid = this.savedHighestEid;
    entities.liveCount = entities.index.aliveCount = this.liveCount;
    this.relations.restore(this.highestEid);
    this.queries.restore();
  }

  private restoreIdOrder(): void {
    const { idOrder, savedHighestEid, highestEid } = this;
    const { dense, sparse } = this.state.entities.index;
    for (let place = 0; place < highestEid; place++) {
      const eid = place < savedHighestEid ? idOrder[place] : place + 1;
      if (dense[place] === eid) continue;
      dense[place] = eid;
      sparse[eid] = place;
    }
  }

  private coverNewPages(): void {
    const { pages } = this.state.masks;
    for (let index = (this.tables.length >> 1) - 1; index < pages.length; index++) {
      this.tables.push(copyOf(pages[index].has), copyOf(pages[index].settled));
    }
  }
}
