// The components and relations of a world that have names. Listing them again makes no garbage.
import { UsageError } from '../heap/errors.js';
import { linkedStore } from '../memory/component-object.js';
import type { Store } from '../stores/store.js';
import { BUILT_IN } from './format/codes.js';
import type { SaveHost } from './host.js';
import { checkOptions, isOmitted, type SaveOptions } from './options.js';

export interface Entry {
  name: string;
  /** The component or the relation. */
  item: object;
  store: Store | undefined;
  isRelation: boolean;
  /** It is omitted, local, or replaced by a hot reload. */
  isLeftOut: boolean;
}

/** The memory's components as they were declared, then the plain ones, then the relations. */
export class Catalogue {
  /** The first `count` are in use. */
  readonly entries: Entry[] = [];
  count = 0;

  constructor(
    private readonly caller: string,
    private readonly host: SaveHost,
  ) {}

  /** Throws unless the options are sound and the world's ids are all its own. */
  fill(options: SaveOptions): void {
    const { caller, host } = this;
    checkOptions(caller, host, options);
    const { components, relations } = options;
    const { byId } = host.state.components;
    const { index, liveCount, limit, isIndexBorrowed } = host.state.entities;
    if (index.aliveCount !== liveCount || (isIndexBorrowed && index.maxId > limit)) {
      throw new UsageError(`${caller}: another world is using this world's entity index.`);
    }
    this.count = 0;
    for (let id = 0; id < byId.length; id++) {
      const { component } = byId[id];
      const store = host.state.memory?.storeOf(component);
      if (store !== undefined) this.add(options, store.name, component, store, false);
    }
    this.add(options, BUILT_IN.prefab, host.prefab, undefined, false);
    for (const name in components) {
      if (linkedStore(components[name]) !== undefined && this.indexOf(components[name]) < 0) {
        throw new UsageError(`${caller}: ${name} belongs to another world's memory, or to one that has been disposed.`);
      }
      this.add(options, name, components[name], undefined, false);
    }
    this.add(options, BUILT_IN.any, host.any, undefined, true);
    this.add(options, BUILT_IN.isA, host.isA, undefined, true);
    for (const name in relations) this.add(options, name, relations[name], undefined, true);
  }

  private indexOf(item: object): number {
    for (let index = 0; index < this.count; index++) if (this.entries[index].item === item) return index;
    return -1;
  }

  private add(options: SaveOptions, name: string, item: object, store: Store | undefined, isRelation: boolean): void {
    const { entries } = this;
    const staysHere = store !== undefined && (store.isLocal || !this.host.stores.includes(store));
    const isLeftOut = staysHere || isOmitted(options, name, item);
    if (this.indexOf(item) >= 0) return;
    for (let index = 0; index < this.count; index++) {
      if (entries[index].name !== name || entries[index].isLeftOut || isLeftOut) continue;
      throw new UsageError(`${this.caller}: two components or relations are called ${name}. A save goes by name.`);
    }
    const entry = (entries[this.count++] ??= { name, item, store, isRelation, isLeftOut });
    entry.name = name;
    entry.item = item;
    entry.store = store;
    entry.isRelation = isRelation;
    entry.isLeftOut = isLeftOut;
  }
}
