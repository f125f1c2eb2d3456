// The saved tables of a world.
import { Span } from '../stores/span.js';
import type { Rollback } from './store-image.js';
import type { MaskPage } from '../world/entities/mask-page.js';
import type { QueryTable } from '../world/queries/query-table.js';
import type { WorldState } from '../world/world-state.js';
import { QueryImage } from './query-image.js';
import { RelationImage } from './relation-image.js';
import type { Room } from './room.js';
import { SpanCopy } from './span-copy.js';

/** Whether an entity may have had one of its components. */
const hasBeenUsed = ({ stores }: MaskPage): boolean => {
  for (let index = 0; index < stores.length; index++) if (stores[index]?.peakCount !== 0) return true;
  return false;
};

/** The saved entities, masks, queries and relations of a world, between two calls of `resetWorld`. */
export class WorldImage implements Rollback {
  /** During a restore, the higher of the saved and the present highest id. */
  highestEid = 0;
  private readonly births: SpanCopy;
  /** `births`, `status`, and then both tables of each mask page. */
  private readonly tables: SpanCopy[];
  private idOrder: Int32Array = new Int32Array(0);
  private readonly queryTable: QueryTable;
  private readonly queries: QueryImage;
  private readonly relations: RelationImage;
  private savedHighestEid = 0;
  private liveCount = 0;

  constructor(
    private readonly state: WorldState,
    private readonly room: Room,
  ) {
    this.births = this.copyOf(state.entities.births);
    this.tables = [this.births, this.copyOf(state.entities.status)];
    this.queryTable = state.queries;
    this.queries = new QueryImage(state.queries, room);
    this.relations = new RelationImage(state, room);
  }

  /** False once the world has been reset, which makes its components and queries anew. */
  get isOfThisWorld(): boolean {
    return this.queryTable === this.state.queries;
  }

  plan(): void {
    const { tables } = this;
    const { highestEid } = this.state.entities;
    this.coverNewPages();
    for (let index = 0; index < tables.length; index++) {
      // At rest, a page's settled mask is all but always the same as its other one.
      const twin = index > 2 && (index & 1) === 1 ? tables[index - 1] : undefined;
      tables[index].plan(this.usedCount(index, highestEid), twin);
    }
    this.idOrder = this.room.fit(this.idOrder, highestEid);
    this.queries.plan();
    this.relations.plan();
  }

  save(): void {
    const { entities } = this.state;
    const { highestEid } = entities;
    const { dense } = entities.index;
    for (let index = 0; index < this.tables.length; index++) this.tables[index].save();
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
    for (let index = 0; index < this.tables.length; index++)
      this.tables[index].restore(this.usedCount(index, this.highestEid));
    this.state.masks.noteAll(this.highestEid + 1);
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

  /** Of one of `tables`. */
  private usedCount(index: number, highestEid: number): number {
    return index < 2 || hasBeenUsed(this.state.masks.pages[(index >> 1) - 1]) ? highestEid + 1 : 0;
  }

  private copyOf(table: Int32Array): SpanCopy {
    return new SpanCopy(new Span(table, table.BYTES_PER_ELEMENT), this.room);
  }

  private coverNewPages(): void {
    const { pages } = this.state.masks;
    for (let index = (this.tables.length >> 1) - 1; index < pages.length; index++) {
      this.tables.push(this.copyOf(pages[index].has), this.copyOf(pages[index].settled));
    }
  }
}
