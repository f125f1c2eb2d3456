// What the page shows besides positions: a column of objects, which an observer fills, and a count.
import { getAllEntities, observe, onAdd, query } from 'bitecs';
import { components, world } from './world.js';

const { Position } = components;

export const display = { sprites: [] as { ageTicks: number }[], entityCount: 0 };

observe(world, onAdd(Position), (eid) => {
  display.sprites[eid] = { ageTicks: 0 };
});

export function updateDisplay(): void {
  for (const eid of query(world, [Position])) display.sprites[eid].ageTicks++;
  display.entityCount = getAllEntities(world).length;
}
