// Draws one scene twice, as a layer and as Sprites, under each filter and mask. It needs only Pixi and stillheap/pixi.
import 'pixi.js/unsafe-eval';
import { BlurFilter, ColorMatrixFilter, Container, Graphics, Sprite, Texture, WebGLRenderer } from 'pixi.js';
import { SpriteLayer } from 'stillheap/pixi';

const SIZE = 64;
const columns = {
  x: [20, 28, 44],
  y: [30, 24, 40],
  rotation: [0, 0, Math.PI / 2],
  scaleX: [16, -12, 6],
  scaleY: [16, 12, 20],
  tint: [0xff0000, 0x00ff00, 0x4080ff],
  alpha: [1, 0.6, 1],
};
const entities = [0, 1, 2];

function invert() {
  const filter = new ColorMatrixFilter();
  filter.negative(false);
  return filter;
}

const shape = () => new Graphics().rect(24, 20, 24, 18).fill(0xffffff);
const translucent = () => new Sprite({ texture: Texture.WHITE, x: 24, y: 20, width: 24, height: 18, alpha: 0.5 });

const effects: Record<string, (target: Container, stage: Container) => unknown> = {
  nothing() {},
  'a colour filter': (target) => (target.filters = [invert()]),
  'a blur': (target) => (target.filters = [new BlurFilter({ strength: 3, quality: 1 })]),
  'a shape as mask': (target, stage) => (target.mask = stage.addChild(shape())),
  'a sprite as mask': (target, stage) => (target.mask = stage.addChild(translucent())),
  'an inverse mask': (target, stage) => target.setMask({ mask: stage.addChild(shape()), inverse: true }),
  'a filter and a mask': (target, stage) =>
    Object.assign(target, { filters: [invert()], mask: stage.addChild(translucent()) }),
};

/** Each gives what to put on the stage, and a function that brings it up to date with the columns. */
function asLayer() {
  const layer = new SpriteLayer({ capacity: 3, columns, textures: [Texture.WHITE], sortBy: columns.y });
  return { view: layer.container, update: () => layer.sync(entities), dispose: () => layer.dispose() };
}

function asSprites() {
  const { x, y, rotation, scaleX, scaleY, tint, alpha } = columns;
  const children = entities.map(() => new Sprite({ texture: Texture.WHITE, anchor: 0.5 }));
  const view = new Container({ children, sortableChildren: true });
  const place = (sprite: Sprite, eid: number) => {
    sprite.updateTransform({ x: x[eid], y: y[eid], rotation: rotation[eid], scaleX: scaleX[eid], scaleY: scaleY[eid] });
    Object.assign(sprite, { tint: tint[eid], alpha: alpha[eid], zIndex: y[eid] });
  };
  return { view, update: () => children.forEach(place), dispose: () => view.destroy() };
}

/** For each case, how many colour values differ from those of Sprites, and from those of Sprites with no effect. */
export async function compareEffects() {
  const renderer = new WebGLRenderer();
  await renderer.init({ width: SIZE, height: SIZE, background: 0x202020 });
  const draw = (create: typeof asSprites, effect: (typeof effects)[string], isOnParent: boolean) => {
    const { view, update, dispose } = create();
    const parent = new Container({ x: 4, y: -3, children: [view] });
    const stage = new Container({ children: [parent] });
    effect(isOnParent ? parent : view, stage);
    // The second frame reaches beyond the bounds of the first.
    const frames = [20, 8].flatMap((x) => {
      columns.x[0] = x;
      update();
      renderer.render(stage);
      const pixels = new Uint8Array(SIZE * SIZE * 4);
      renderer.gl.readPixels(0, 0, SIZE, SIZE, renderer.gl.RGBA, renderer.gl.UNSIGNED_BYTE, pixels);
      return [...pixels];
    });
    dispose();
    return frames;
  };
  const differences = (one: number[], other: number[]) =>
    one.filter((value, at) => Math.abs(value - other[at]) > 2).length;
  const bare = draw(asSprites, effects.nothing, false);
  return Object.entries(effects).flatMap(([name, effect]) =>
    [false, true].map((isOnParent) => {
      const ours = draw(asLayer, effect, isOnParent);
      return {
        name: `${name} on ${isOnParent ? 'the parent' : 'the layer'}`,
        fromSprites: differences(ours, draw(asSprites, effect, isOnParent)),
        fromBare: differences(ours, bare),
      };
    }),
  );
}
