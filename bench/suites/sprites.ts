// A layer beside a hand-written loop, and a sorted layer beside sorting a copy of the query.
import { drawing, loadPixi, SPRITES } from '../sprite-scene.js';
import type { Step, Suite } from '../suite.js';

const HEIGHT = 1080;

/** Sprites that walk up and down a screen. */
function createWalkers() {
  let seed = 1;
  const random = (): number => (seed = (seed * 48_271) % 0x7fffffff) / 0x7fffffff;
  const y = Float32Array.from({ length: SPRITES }, () => random() * HEIGHT);
  const speed = Float32Array.from(y, () => random() * 4 - 2);
  const move = (): void => {
    for (let eid = 0; eid < SPRITES; eid++) {
      y[eid] += speed[eid];
      if (y[eid] < 0 || y[eid] > HEIGHT) speed[eid] = -speed[eid];
    }
  };
  return { y, move, entities: Array.from(y, (_, eid) => eid) };
}

async function syncing(order: 'sortBy' | 'copy' | 'none'): Promise<Step> {
  const [{ Texture }, { SpriteLayer }] = await loadPixi();
  const { y, move, entities } = createWalkers();
  const sortBy = order === 'sortBy' ? y : undefined;
  const layer = new SpriteLayer({ capacity: SPRITES, columns: { x: y, y }, textures: [Texture.EMPTY], sortBy });
  const byY = (one: number, other: number): number => y[one] - y[other];
  return () => {
    move();
    layer.sync(order === 'copy' ? entities.slice().sort(byY) : entities);
  };
}

const sorted: Suite = {
  name: 'sprites-sorted',
  title: 'Move 20,000 sprites, sort them by y and sync them',
  operations: 1,
  baseline: 'slice().sort',
  contenders: {
    sortBy: () => syncing('sortBy'),
    'slice().sort': () => syncing('copy'),
    'not sorted': () => syncing('none'),
  },
};

const updated = (name: string, what: string, isRich: boolean): Suite => ({
  name,
  title: `Sync 20,000 sprites and fill Pixi's buffers: ${what}`,
  operations: SPRITES,
  baseline: 'hand-written loop',
  sameResult: true,
  contenders: {
    SpriteLayer: () => drawing('layer', isRich),
    'SpriteLayer, one of four': () => drawing('layers', isRich),
    'hand-written loop': () => drawing('hand', isRich),
  },
});

export const suites = [
  updated('sprites-full', 'position, rotation, scale, colour and frame', true),
  updated('sprites-moved', 'position only', false),
  sorted,
];
