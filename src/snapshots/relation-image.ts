// The saved edges, depths and pair queries of a world. Each is a copy of the part of a table that is in use.
import { Span } from '../stores/span.js';
import { DEPTH_WORDS } from '../world/relations/depths.js';
import { ANY } from '../world/relations/edge-table.js';
import type { Records } from '../world/tables/records.js';
import type { WorldTables } from '../world/world-tables.js';
import type { Room } from './room.js';
import { SpanCopy } from './span-copy.js';

/** A saved table that may since have been replaced by a longer one. Until it is saved, it holds zeros. */
class TableCopy {
  private source: Int32Array | undefined = undefined;
  private copy: SpanCopy | undefined = undefined;
  private plannedSource: Int32Array | undefined = undefined;
  private planned: SpanCopy | undefined = undefined;

  constructor(private readonly room: Room) {}

  plan(table: Int32Array, usedWords: number): void {
    if (table !== this.plannedSource) this.planned = new SpanCopy(new Span(table, table.BYTES_PER_ELEMENT), this.room);
    this.plannedSource = table;
    this.planned?.plan(usedWords);
  }

  save(): void {
    this.source = this.plannedSource;
    this.copy = this.planned;
    this.copy?.save();
  }

  restore(table: Int32Array, usedWords: number): void {
    const { copy, source } = this;
    copy?.restore(0);
    if (source !== undefined && table !== source) table.set(source);
    table.fill(0, (copy?.savedBytes ?? 0) / table.BYTES_PER_ELEMENT, usedWords);
  }
}

class RecordsCopy {
  private readonly words: TableCopy;
  private readonly buckets: TableCopy;

  constructor(
    private readonly records: Records,
    room: Room,
  ) {
    this.words = new TableCopy(room);
    this.buckets = new TableCopy(room);
  }

  plan(): void {
    const { records } = this;
    this.words.plan(records.words, records.usedWords);
    this.buckets.plan(records.buckets, records.usedBuckets);
  }

  save(): void {
    this.words.save();
    this.buckets.save();
  }

  /** What lies past the parts in use is never read. */
  restore(): void {
    this.words.restore(this.records.words, 0);
    this.buckets.restore(this.records.buckets, 0);
  }
}

/** Depths are worked out when they are asked for. A save needs them as they will be. */
export function updateDepths({ edges, components }: WorldTables): void {
  for (let id = ANY; id < edges.heads.length; id++) components.relations[id].depths.update();
}

export class RelationImage {
  private readonly records: RecordsCopy[];
  /** By relation. */
  private readonly heads: TableCopy[] = [];
  private readonly depths: TableCopy[] = [];
  private readonly listHeads: TableCopy;
  private edgeCount = 0;
  private lastStamp = 0;

  constructor(
    private readonly world: WorldTables,
    private readonly room: Room,
  ) {
    this.listHeads = new TableCopy(room);
    const { lists, members } = world.queries.pairs.lists;
    this.records = [world.edges.records, lists, members].map((records) => new RecordsCopy(records, room));
  }

  plan(): void {
    const { edges, components, entities, queries } = this.world;
    const { lists } = queries.pairs;
    const idCount = entities.highestEid + 1;
    this.coverNewRelations();
    for (let index = 0; index < this.records.length; index++) this.records[index].plan();
    for (let id = 0; id < edges.heads.length; id++) {
      this.heads[id].plan(edges.heads[id], idCount * 2);
      if (id < ANY) continue;
      const { depths } = components.relations[id];
      this.depths[id].plan(depths.words, (depths.isTracking ? idCount : 1) * DEPTH_WORDS);
    }
    this.listHeads.plan(lists.heads, Math.max(idCount, lists.highestTarget + 1) * 2);
  }

  save(): void {
    const { edges } = this.world;
    for (let index = 0; index < this.records.length; index++) this.records[index].save();
    for (let id = 0; id < this.heads.length; id++) {
      this.heads[id].save();
      this.depths[id].save();
    }
    this.listHeads.save();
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
      this.heads.push(new TableCopy(this.room));
      this.depths.push(new TableCopy(this.room));
    }
  }
}
