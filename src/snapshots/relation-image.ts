// The saved edges, depths and pair queries of a world. Each is a copy of the part of a table that is in use.
import { Span, SpanCopy } from '../stores/span.js';
import { DEPTH_WORDS } from '../world/relations/depths.js';
import { ANY } from '../world/relations/edge-table.js';
import type { Records } from '../world/tables/records.js';
import type { WorldTables } from '../world/world-tables.js';

/** A saved table that may since have been replaced by a longer one. Until it is saved, it holds zeros. */
class TableCopy {
  private source: Int32Array | undefined = undefined;
  private copy: SpanCopy | undefined = undefined;

  save(table: Int32Array, usedWords: number): void {
    if (table !== this.source) this.copy = new SpanCopy(new Span((this.source = table), table.BYTES_PER_ELEMENT));
    this.copy?.save(usedWords);
  }

  restore(table: Int32Array, usedWords: number): void {
    const { copy, source } = this;
    copy?.restore(0);
    if (source !== undefined && table !== source) table.set(source);
    table.fill(0, (copy?.savedBytes ?? 0) / table.BYTES_PER_ELEMENT, usedWords);
  }
}

class RecordsCopy {
  private readonly words = new TableCopy();
  private readonly buckets = new TableCopy();

  constructor(private readonly records: Records) {}

  save(): void {
    const { records } = this;
    this.words.save(records.words, records.usedWords);
    this.buckets.save(records.buckets, records.usedBuckets);
  }

  /** What lies past the parts in use is never read. */
  restore(): void {
    this.words.restore(this.records.words, 0);
    this.buckets.restore(this.records.buckets, 0);
  }
}

export class RelationImage {
  private readonly records: RecordsCopy[];
  /** By relation. */
  private readonly heads: TableCopy[] = [];
  private readonly depths: TableCopy[] = [];
  private readonly listHeads = new TableCopy();
  private edgeCount = 0;
  private lastStamp = 0;

  constructor(private readonly world: WorldTables) {
    const { lists, members } = world.queries.pairs.lists;
    this.records = [world.edges.records, lists, members].map((records) => new RecordsCopy(records));
  }

  save(): void {
    const { edges, components, entities, queries } = this.world;
    const { lists } = queries.pairs;
    const idCount = entities.highestEid + 1;
    this.coverNewRelations();
    for (let index = 0; index < this.records.length; index++) this.records[index].save();
    for (let id = 0; id < edges.heads.length; id++) {
      this.heads[id].save(edges.heads[id], idCount * 2);
      if (id < ANY) continue;
      const { depths } = components.relations[id];
      depths.update();
      this.depths[id].save(depths.words, (depths.isTracking ? idCount : 1) * DEPTH_WORDS);
    }
    this.listHeads.save(lists.heads, Math.max(idCount, lists.highestTarget + 1) * 2);
    this.edgeCount = edges.liveCount;
    this.lastStamp = edges.lastStamp;
  }

  /** Entities and masks must have been restored. `highestEid` is the highest on either side. */
  restore(highestEid: number): void {
    const { edges, components, queries } = this.world;
    const { lists } = queries.pairs;
    if (edges.heads.length === 0) return;
    this.coverNewRelations();
    for (let index = 0; index < this.records.length; index++) this.records[index].restore();
    for (let id = 0; id < edges.heads.length; id++) {
      this.heads[id].restore(edges.heads[id], (highestEid + 1) * 2);
      if (id < ANY) continue;
      const { depths } = components.relations[id];
      this.depths[id].restore(depths.words, depths.isTracking ? (highestEid + 1) * DEPTH_WORDS : 0);
      depths.noteRestore();
    }
    this.listHeads.restore(lists.heads, (Math.max(highestEid, lists.highestTarget) + 1) * 2);
    edges.liveCount = this.edgeCount;
    edges.lastStamp = this.lastStamp;
    queries.pairs.noteRestore();
  }

  private coverNewRelations(): void {
    while (this.heads.length < this.world.edges.heads.length) {
      this.heads.push(new TableCopy());
      this.depths.push(new TableCopy());
    }
  }
}
