// Emptying a world for a load, and giving it the saved entities. Its queries and observers stay registered.
import { arrangeRows } from '../../stores/rows.js';
import { ANY } from '../../world/relations/edge-table.js';
import { Records } from '../../world/tables/records.js';
import type { Loading } from './loading.js';

/** As restoring a copy of an empty table would. */
export function clearRecords(records: Records): void {
  const empty = new Records();
  records.words.set(empty.words);
  records.buckets.set(empty.buckets);
}

/** Runs the game's disposers, while the old entities are still there. */
export function releaseRows(loading: Loading): void {
  const { layout, state } = loading.host;
  for (const store of layout.stores) {
    if (store.isNumeric) {
      store.rows.table.fill(0, 0, state.entities.highestEid + 1);
      store.rows.liveCount = 0;
    } else loading.attempt(() => store.detachAll());
    arrangeRows(store.rows, []);
  }
}

export function replaceEntities({ host, save }: Loading): void {
  const { entities, masks, edges, components, queries } = host.state;
  const { dense, sparse } = entities.index;
  const { ids, births } = save;
  const end = Math.max(entities.highestEid, ids.length) + 1;
  queries.commit();
  for (const { has, settled } of masks.pages) for (const table of [has, settled]) table.fill(0, 0, end);
  for (const heads of edges.heads) heads.fill(0, 0, end * 2);
  for (const { depths } of components.relations.slice(ANY)) {
    depths.words.fill(0);
    depths.noteRestore();
  }
  clearRecords(edges.records);
  edges.liveCount = 0;

  entities.births.fill(0, 0, end);
  entities.status.fill(0, 0, end);
  for (let place = 0; place < end - 1; place++) {
    const eid = place < ids.length ? ids[place] : place + 1;
    if (dense[place] === eid) continue;
    dense[place] = eid;
    sparse[eid] = place;
  }
  if (!entities.isIndexBorrowed) entities.highestEid = ids.length;
  entities.index.aliveCount = births.length;
  entities.liveCount = 0;
  for (let index = 0; index < births.length; index++) entities.stamp(births[index]);
}
