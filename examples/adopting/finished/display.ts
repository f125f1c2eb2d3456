// What the page shows besides positions: a column of objects, which are made once and reset by an observer, and a count.
import { observe, onAdd, query } from 'bitecs';
import { MOST_ENTITIES } from '../shared/state.js';
import { components, world } from './world.js';

const { Position } = components;

export const display = { sprites: Array.from({ length: MOST_ENTITIES + 1 }, () => ({ ageTicks: 0 })), entityCount: 0 };

observe(world, onAdd(Position), (eid) => {
  display.sprites[eid].ageTicks = 0;
});

export function updateDisplay(): void {
  const shown = query(world, [Position]);
  for (const eid of shown) display.sprites[eid].ageTicks++;
  display.entityCount = shown.length;
}
