import '../pixi/navigator.js';
import { Texture } from 'pixi.js';
import { query } from 'stillheap/bitecs';
import { SpriteLayer } from 'stillheap/pixi';
import { assertNoGarbage } from 'stillheap/testing';
import { expect, test } from 'vitest';
import { ENTITIES, Level, Player, Sprite, memory, player, world } from '../../examples/tower-defence/components.js';
import { FRAME_COUNT } from '../../examples/tower-defence/frames.js';
import { build, MAPS, startLevel } from '../../examples/tower-defence/levels.js';
import { tick } from '../../examples/tower-defence/systems.js';
import { WARM_UP_MS } from '../support/garbage.js';

/** Long enough to win a level. */
const TICKS = 3000;
const textures = Array.from({ length: FRAME_COUNT }, () => Texture.WHITE);
const sprites = new SpriteLayer({ capacity: ENTITIES, columns: Sprite, textures, sortBy: Sprite.depth });
const drawn = [Sprite];
const levelNumber = () => Level.number[Player.level.get(player)];

/** A tick, by a player who builds wherever there is gold for it. */
function play() {
  const { plots } = MAPS[(levelNumber() - 1) % MAPS.length];
  for (let at = 0; at < plots.length; at += 2) build(plots[at], plots[at + 1]);
  tick();
}

test('a frame makes no garbage, changes of level included', async () => {
  let [changes, frames] = [0, 0];
  const frame = () => {
    const before = levelNumber();
    play();
    sprites.sync(query(world, drawn));
    if (levelNumber() !== before) changes++;
    frames++;
  };
  startLevel(1);
  await assertNoGarbage(frame, { calls: 2 * TICKS, warmUpMs: 2 * WARM_UP_MS });
  expect(frames / changes).toBeLessThan(2 * TICKS);

  const kept: unknown[] = [];
  const control = () => (frame(), (kept[0] = { frames }));
  await expect(assertNoGarbage(control, { calls: 100, warmUpMs: 0 })).rejects.toThrow(/Expected no garbage/);
});

test('all of its state is in the memory: from a snapshot it plays the same, into the next level', () => {
  const snapshot = memory.createSnapshot();
  startLevel(1);
  for (let count = 0; count < 600; count++) play();
  memory.save(snapshot);
  const sums = [0, 1].map(() => {
    memory.restore(snapshot);
    for (let count = 0; count < TICKS; count++) play();
    return memory.checksum();
  });
  expect([levelNumber(), sums[0]]).toEqual([2, sums[1]]);
});

test('a player who builds nothing loses, and the lost level leaves nothing behind', () => {
  const used = () => memory.report().stores.map((store) => store.used);
  startLevel(1);
  const fresh = used();
  startLevel(2);
  for (let count = 0; count < TICKS && levelNumber() === 2; count++) tick();
  expect([levelNumber(), Player.hasJustLost[player], used()]).toEqual([1, 1, fresh]);
});
