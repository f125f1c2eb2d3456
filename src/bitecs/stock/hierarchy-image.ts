// Saving the depths that bitECS keeps.
import type { WorldContext } from 'bitecs';

type SparseSet = Parameters<WorldContext['hierarchyData']['set']>[1]['dirty'];

function saveSparseSet(set: SparseSet): () => void {
  const members = Array.from(set.dense);
  return () => {
    set.reset();
    for (const member of members) set.add(member);
  };
}

function saveMap<Key, Value>(map: Map<Key, Value>): () => void {
  const entries = [...map];
  return () => {
    map.clear();
    for (const [key, value] of entries) map.set(key, value);
  };
}

/** Saves the depths that bitECS keeps for `Hierarchy` queries, and returns what puts them back. */
export function saveHierarchies(context: WorldContext): () => void {
  const steps = [saveMap(context.hierarchyData), saveMap(context.hierarchyQueryCache)];
  const active = [...context.hierarchyActiveRelations];
  for (const data of context.hierarchyData.values()) {
    const { maxDepth } = data;
    const depths = data.depths.slice();
    steps.push(saveSparseSet(data.dirty), saveMap(data.depthToEntities));
    steps.push(...Array.from(data.depthToEntities.values(), saveSparseSet));
    steps.push(() => void Object.assign(data, { maxDepth, depths: depths.slice() }));
  }
  return () => {
    clearHierarchies(context);
    for (const step of steps) step();
    for (const relation of active) context.hierarchyActiveRelations.add(relation);
  };
}

export function clearHierarchies(context: WorldContext): void {
  context.hierarchyData.clear();
  context.hierarchyQueryCache.clear();
  context.hierarchyActiveRelations.clear();
}
