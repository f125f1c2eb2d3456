// Loading a save: every check first, and then one change that cannot run out.
import type { HandleTable } from '../../handles/handle-table.js';
import { alreadyDisposed, outOfCapacity, UsageError } from '../../heap/errors.js';
import { throwIfAny } from '../../heap/first-error.js';
import { Needs } from '../../stores/needs.js';
import { Catalogue, type Entry } from '../catalogue.js';
import type { SaveHost } from '../host.js';
import { SaveMigration } from '../migration.js';
import type { SaveOptions } from '../options.js';
import type { SaveBytes } from '../read/envelope.js';
import { parseSave } from '../read/parse.js';
import type { SavedComponent, SavedWorld } from '../read/saved-world.js';
import { AllocatorLoad } from './allocator-load.js';
import { releaseRows, replaceEntities } from './clearing.js';
import { HandleLoad } from './handle-load.js';
import { Loading } from './loading.js';
import { notInGame } from './matching.js';
import { PlainLoad } from './plain-load.js';
import { QueryLoad } from './query-load.js';
import { RelationLoad } from './relation-load.js';
import { StoreLoad } from './store-load.js';

function migrate(save: SavedWorld, { version = 0, migrate: change }: SaveOptions): void {
  if (save.version > version) {
    throw new UsageError(
      `deserialize: the save is too new: it is of version ${save.version}, and \`version\` is ${version}.`,
    );
  }
  const result: unknown = save.version < version ? change?.(new SaveMigration(save)) : undefined;
  if (result instanceof Promise) throw new UsageError('deserialize: migrate cannot be async.');
}

/** What nobody has in the save may be missing from the game. */
function matchNames({ save, entries }: Loading, known: readonly Entry[]): void {
  // Where two have one name, the one that is not left out comes last and wins.
  const byName = new Map(
    [...known, ...known.filter(({ isLeftOut }) => !isLeftOut)].map((entry) => [entry.name, entry]),
  );
  for (const table of [...save.components, ...save.relations]) {
    const entry = byName.get(table.name);
    if (table.isRemoved || entry?.isLeftOut) continue;
    if (entry?.isRelation === 'targets' in table) entries.set(table, entry);
    else if (table.eids.length > 0) throw notInGame(table.name);
  }
}

function requireRoom({ layout }: SaveHost, loads: readonly StoreLoad[]): void {
  const { capacityBytes } = layout.spill.inner;
  const needs = new Needs();
  for (const store of layout.stores) needs.add(store, -store.liveCount);
  for (const { store, saved } of loads) {
    const disposed = saved.eids.length > 0 && store.supplies.find(({ isDisposed }) => isDisposed);
    if (disposed) throw alreadyDisposed(`deserialize: ${disposed.name}`);
    needs.add(store, saved.eids.length);
  }
  needs.require();
  // Every list is released first, so each of the two allocators starts empty.
  for (const isRolledBack of [true, false]) {
    const sharing = loads.filter(({ store }) => store.isRolledBack === isRolledBack);
    const bytes = sharing.reduce((sum, { spillBytes }) => sum + spillBytes, 0);
    if (bytes <= capacityBytes) continue;
    throw outOfCapacity('spill', `the ${bytes} bytes of the saved lists`, `${capacityBytes} bytes`, 'spillBytes');
  }
}

function setMasks({ host, entries }: Loading, saved: SavedComponent): void {
  const { page, bit, store } = host.recordOf(entries.get(saved)?.item as object);
  const { has, settled } = page;
  const { eids } = saved;
  // Only a pool's `create` can have kept an entity from its row.
  const rows = store?.liveCount === eids.length ? undefined : store?.rows.table;
  for (let index = 0; index < eids.length; index++) {
    const eid = eids[index];
    if (rows === undefined || rows[eid] > 0) settled[eid] = has[eid] |= bit;
  }
}

/** Returns the version that the save was written with. */
export function loadWorld(host: SaveHost, bytes: SaveBytes, options: SaveOptions): number {
  const catalogue = new Catalogue('deserialize', host);
  catalogue.fill(options);
  const save = parseSave('deserialize', bytes);
  migrate(save, options);
  if (save.ids.length > host.state.entities.limit) throw host.state.entities.overBudget(save.ids.length);
  const loading = new Loading(host, save, options);
  matchNames(loading, catalogue.entries);

  const handles = new Map<HandleTable<unknown>, HandleLoad>();
  const handlesOf = (table: HandleTable<unknown>): HandleLoad => {
    if (!handles.has(table)) handles.set(table, new HandleLoad(loading, table));
    return handles.get(table) as HandleLoad;
  };
  const components = save.components.filter(
    (saved) => loading.entries.has(saved) && saved.eids.length + saved.rows.length > 0,
  );
  const loads = components.map((saved) => {
    const { store, item } = loading.entries.get(saved) as Entry;
    return store === undefined
      ? new PlainLoad(loading, saved, [item])
      : new StoreLoad(loading, store, saved, handlesOf);
  });
  requireRoom(
    host,
    loads.filter((load) => load instanceof StoreLoad),
  );
  for (const table of handles.values()) table.requireRoom();
  const queries = new QueryLoad(loading);
  const allocators = new AllocatorLoad(loading);
  const relations = new RelationLoad(loading);
  queries.define();
  for (const lookUp of loading.lookUps) lookUp();

  for (const table of handles.values()) table.retain();
  releaseRows(loading);
  replaceEntities(loading);
  for (const table of handles.values()) table.create();
  for (const load of loads) load.apply();
  for (const saved of components) setMasks(loading, saved);
  relations.apply();
  host.state.masks.noteAll(host.state.entities.highestEid + 1);
  queries.apply();
  allocators.apply();
  for (const table of handles.values()) table.release();
  throwIfAny(loading.firstError);
  return save.version;
}
