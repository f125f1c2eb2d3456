// Writing a whole world, section by section.
import { UsageError } from '../../heap/errors.js';
import type { ComponentRecord } from '../../world/components/component-record.js';
import { RELATED } from '../../world/entities/entity-table.js';
import { Catalogue, type Entry } from '../catalogue.js';
import { FORMAT_VERSION, HASH_BYTES, LENGTH_AT, SECTION, SIGNATURE } from '../format/codes.js';
import { hashInto } from '../format/hash.js';
import type { SaveHost } from '../host.js';
import { holdsState, isRegionOf } from '../kinds/allocators.js';
import { isOmitted, NO_OPTIONS, NOTHING, type SaveOptions } from '../options.js';
import { PlainWriter } from './plain-writer.js';
import { QueryWriter } from './query-writer.js';
import { RelationWriter } from './relation-writer.js';
import { StoreWriter } from './store-writer.js';
import { describePlain, LEFT_OUT, unnamed, UNNAMED, Writing } from './writing.js';

/** It only reads the world. Its scratch grows to the largest world that it has seen, and then it makes no garbage. */
export class WorldWriter {
  private readonly writing: Writing;
  private readonly catalogue: Catalogue;
  private readonly stores: StoreWriter;
  private readonly plain: PlainWriter;
  private readonly relations: RelationWriter;
  private readonly queries: QueryWriter;

  constructor(private readonly host: SaveHost) {
    this.writing = new Writing(host);
    this.catalogue = new Catalogue('serialize', host);
    this.stores = new StoreWriter(this.writing);
    this.plain = new PlainWriter(this.writing);
    this.relations = new RelationWriter(this.writing, this.plain);
    this.queries = new QueryWriter(this.writing);
  }

  /** Returns the length of the save. If `target` is shorter than that, what it holds is of no use. */
  write(target: Uint8Array, options: SaveOptions): number {
    const { writing } = this;
    const { out } = writing;
    this.catalogue.fill(options);
    writing.options = options;
    writing.values.recent.clear();
    out.begin(target, this.host.state.entities.highestEid);
    try {
      for (let index = 0; index < SIGNATURE.length; index++) out.byte(SIGNATURE[index]);
      out.word(FORMAT_VERSION);
      out.word(0);
      out.word(options.version ?? 0);
      this.writeSections();
      const end = out.take(HASH_BYTES);
      if (end >= 0) {
        out.view.setUint32(LENGTH_AT, out.length, true);
        hashInto(out.view, end, out.view, end);
      }
      return out.length;
    } finally {
      out.end();
      writing.options = NO_OPTIONS;
    }
  }

  private writeSections(): void {
    const { entries, count } = this.catalogue;
    this.numberEntries();
    this.requireNames();
    this.relations.sortEdges();
    this.writeEntities();
    for (let index = 0; index < count; index++) {
      const entry = entries[index];
      if (entry.isLeftOut) continue;
      if (entry.isRelation) this.relations.write(entry.name, this.host.findRelation(entry.item));
      else this.writeComponent(entry);
    }
    this.relations.writeOrder();
    if (!this.host.state.entities.isOrderedById) this.queries.write();
    this.writeAllocators();
  }

  /** Gives each component and relation its index in the file. */
  private numberEntries(): void {
    const { host, catalogue } = this;
    const { componentIndices, relationIndices, relationNames, options } = this.writing;
    const { byId, relations, records } = host.state.components;
    const rest = options.omitUnnamed === true ? LEFT_OUT : UNNAMED;
    for (let id = 0; id < byId.length; id++) {
      const { component, page, bit } = byId[id];
      componentIndices[id] = (page.markBits & bit) !== 0 || isOmitted(options, undefined, component) ? LEFT_OUT : rest;
    }
    for (let id = 0; id < relations.length; id++) {
      relationIndices[id] = isOmitted(options, undefined, relations[id]?.relation) ? LEFT_OUT : rest;
      relationNames[id] = '';
    }
    for (let index = 0, componentCount = 0, relationCount = 0; index < catalogue.count; index++) {
      const { name, item, isRelation, isLeftOut } = catalogue.entries[index];
      const inFile = isLeftOut ? LEFT_OUT : isRelation ? relationCount++ : componentCount++;
      const id = (isRelation ? host.findRelation(item) : records.get(item))?.id;
      if (id === undefined) continue;
      (isRelation ? relationIndices : componentIndices)[id] = inFile;
      if (isRelation) relationNames[id] = name;
    }
  }

  private requireNames(): void {
    const { componentIndices, eids } = this.writing;
    const { byId } = this.host.state.components;
    for (let id = 0; id < byId.length; id++) {
      if (componentIndices[id] !== UNNAMED || this.findHolders(byId[id]) === 0) continue;
      throw unnamed(`${describePlain(byId[id].component)}, which entity ${eids[0]} has,`, 'components');
    }
  }

  private writeEntities(): void {
    const { out, eids } = this.writing;
    const { entities, edges } = this.host.state;
    const { highestEid, status } = entities;
    const births = this.host.listBirths();
    let relatedCount = 0;
    if (edges.heads.length > 0) {
      for (let eid = 1; eid <= highestEid; eid++) if ((status[eid] & RELATED) !== 0) eids[relatedCount++] = eid;
    }
    out.beginSection(SECTION.entities);
    out.list(entities.index.dense, highestEid);
    out.list(births, births.length);
    out.set(eids, relatedCount);
    out.endSection();
  }

  private writeComponent({ name, item, store }: Entry): void {
    const { out, eids } = this.writing;
    const record = this.host.state.components.records.get(item);
    const count = record === undefined || store?.liveCount === 0 ? 0 : this.findHolders(record);
    if (store !== undefined && count !== store.liveCount) {
      throw new UsageError(`serialize: ${name} is half way through a change. Call it outside observers.`);
    }
    if (store?.holders !== undefined && count > 0) {
      throw new UsageError(`serialize: an entity has the frame component ${name}. Call endFrame first.`);
    }
    out.beginSection(SECTION.component);
    out.text(name);
    out.set(eids, count);
    if (store !== undefined) this.stores.write(store, count);
    else {
      out.natural(0);
      this.plain.write(name, item, eids, count);
    }
    out.endSection();
  }

  /** Lists them in `writing.eids`, and returns how many there are. */
  private findHolders({ page, bit }: ComponentRecord): number {
    const { eids } = this.writing;
    const { has } = page;
    const { highestEid } = this.host.state.entities;
    let count = 0;
    for (let eid = 1; eid <= highestEid; eid++) if ((has[eid] & bit) !== 0) eids[count++] = eid;
    return count;
  }

  private writeAllocators(): void {
    const { out, options } = this.writing;
    const { userRegions, heap } = this.host.layout;
    for (let index = 0; index < userRegions.length; index++) {
      const region = userRegions[index];
      const { name, address, bytes } = region;
      if (!holdsState(region) || isOmitted(options, name, undefined) || isRegionOf(region, options.omit ?? NOTHING)) {
        continue;
      }
      if (!isRegionOf(region, options.allocators ?? NOTHING)) {
        throw new UsageError(
          `serialize: ${name} is an allocator on memory.heap. List it in \`allocators\` or \`omit\`.`,
        );
      }
      let usedBytes = bytes;
      while (usedBytes > 0 && heap.u8[address + usedBytes - 1] === 0) usedBytes--;
      out.beginSection(SECTION.allocator);
      out.text(name);
      out.natural(address);
      out.natural(bytes);
      out.copy(heap.u8, address, usedBytes);
      out.endSection();
    }
  }
}
