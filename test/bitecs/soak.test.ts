import { expect, test } from 'vitest';
import { createArena } from './arena.js';
import { sized } from '../support/quick.js';

test.each([
  { frames: sized(100_000), options: {} },
  { frames: sized(3000, 600), options: { relations: true } },
  { frames: sized(3000, 600), options: { debug: true } },
])('after $frames frames of churn with $options, everything is back at its starting usage', ({ frames, options }) => {
  const arena = createArena(options);
  const start = arena.usage();
  for (let frame = 0; frame < frames; frame++) arena.frame();
  expect(arena.usage()).not.toEqual(start);
  expect(arena.memory.inventory.lists.map((list) => list.spillCount)).not.toContain(0);
  arena.clear();
  expect(arena.usage()).toEqual(start);
});
