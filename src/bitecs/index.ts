// All that bitECS exports, with the calls that stillheap replaces or adds.
export type * from 'bitecs';
// These work as they are. Not `export *`: where bitECS is left out of a bundle, that keeps every export of this module.
export {
  $internal,
  All,
  And,
  Any,
  Cascade,
  Hierarchy,
  IsA,
  None,
  Not,
  Or,
  Pair,
  Prefab,
  Wildcard,
  addPrefab,
  aos,
  asBuffer,
  createEntityIndex,
  createRelation,
  entityExists,
  getAllEntities,
  getComponent,
  getEntityComponents,
  getId,
  getVersion,
  getWorldComponents,
  isNested,
  isRelation,
  isWildcard,
  makeExclusive,
  noCommit,
  observe,
  onAdd,
  onGet,
  onRemove,
  onSet,
  pipe,
  registerComponent,
  registerComponents,
  registerQuery,
  removeQuery,
  resetWorld,
  set,
  soa,
  withAutoRemoveSubject,
  withOnTargetRemoved,
  withStore,
  withVersioning,
} from 'bitecs';
export type { Archetype } from './archetype.js';
export {
  addComponent,
  addComponents,
  addEntity,
  removeComponent,
  removeComponent as removeComponents,
  removeEntity,
  setComponent,
  tryAddComponent,
  tryAddEntity,
} from './calls/lifecycle.js';
export { removeEntities } from './calls/remove-entities.js';
export { carryValues } from './values/carry.js';
export { cloneEntity } from './values/clone.js';
export { declareEvent, type EventComponent } from './values/events.js';
export { reuseComponents } from './values/reuse.js';
export { inspect, type InspectOptions } from './values/inspect.js';
export {
  getHierarchyDepth,
  getMaxHierarchyDepth,
  getRelationTargets,
  hasComponent,
  targetOf,
} from './calls/reading.js';
export { createMemory, type Memory } from './memory.js';
export type { MemoryOptions } from '../memory/options.js';
export { byId, type QueryOrder } from '../memory/query-order.js';
export { commitRemovals, query } from './calls/query.js';
export type { Snapshot } from '../snapshots/snapshot.js';
export { deserialize, serialize, serializeInto } from './saving/serialize.js';
export { compareSaves, type CompareOptions, type SaveDifference } from '../saves/compare.js';
export type { Migration } from '../saves/migration.js';
export type { SaveKeys, SaveOptions } from '../saves/options.js';
export type { SaveBytes } from '../saves/read/envelope.js';
export { rowOf } from '../memory/component-object.js';
export { createWorld, deleteWorld } from './calls/world.js';
export type { TeamOptions, WorkerTeam } from '../workers/team.js';
