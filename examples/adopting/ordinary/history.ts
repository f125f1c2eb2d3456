// Keeps the last ticks to rewind through, with bitECS's snapshot serializer.
import { getAllEntities, removeEntity } from 'bitecs';
import { createSnapshotDeserializer, createSnapshotSerializer } from 'bitecs/serialization';
import { ChildOf, HISTORY_TICKS } from '../shared/state.js';
import { components, world } from './world.js';

const saved = [...Object.values(components), ChildOf];
const serialize = createSnapshotSerializer(world, saved, new ArrayBuffer(1 << 16));
const history: ArrayBuffer[] = [];

export function remember(): void {
  history.push(serialize());
  if (history.length > HISTORY_TICKS) history.shift();
}

export function rewind(): void {
  const snapshot = history.pop();
  if (snapshot === undefined) return;
  for (const eid of getAllEntities(world)) removeEntity(world, eid);
  createSnapshotDeserializer(world, saved)(snapshot);
}
