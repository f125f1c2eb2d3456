import { Rectangle, Texture, TextureSource, WebGLRenderer } from 'pixi.js';
import { f32, i32, u32, u8 } from 'stillheap';
import { createMemory, createWorld, query, removeEntity } from 'stillheap/bitecs';
import { SpriteLayer } from 'stillheap/pixi';

/** Three frames of one pixel, at x = 0, 1 and 2. */
export function atlas(source = new TextureSource({ width: 3, height: 1 })) {
  return [0, 1, 2].map((x) => new Texture({ source, frame: new Rectangle(x, 0, 1, 1) }));
}

export function scene(entities: number, textures = atlas()) {
  const world = createWorld();
  const memory = createMemory(world, { entities });
  const Sprite = memory.component(
    'Sprite',
    { x: f32, y: f32, rotation: f32, scale: f32, tint: u32, alpha: f32, frame: u8 },
    { defaults: { scale: 1, tint: 0xffffff, alpha: 1 } },
  );
  const archetype = memory.archetype(Sprite);
  const terms = [Sprite];
  const layer = new SpriteLayer({ capacity: entities, columns: Sprite, textures });
  const spawn = (x = 0) => {
    const eid = archetype.spawn();
    Sprite.x[eid] = x;
    return eid;
  };
  return { world, memory, Sprite, terms, textures, layer, spawn, sync: () => layer.sync(query(world, terms)) };
}

/** A frame of a population that swings from 0 to 2,000 and back, with fractions in every column that takes them. */
export function churn() {
  const { world, Sprite, terms, spawn, sync } = scene(2000);
  let tick = 0;
  return () => {
    const entities = query(world, terms);
    const isGrowing = tick++ % 16 < 8;
    for (let i = 0; i < 250; i++) {
      if (!isGrowing) removeEntity(world, entities[i]);
      else {
        const eid = spawn();
        Sprite.x[eid] = Sprite.y[eid] = Sprite.rotation[eid] = Sprite.scale[eid] = i / 7;
        Sprite.alpha[eid] = i / 250;
        Sprite.tint[eid] = i * 65_000;
        Sprite.frame[eid] = i % 3;
      }
    }
    sync();
  };
}

/** Layers sorted by narrow, wide and plain columns, synced from a vector, and measured as a filter would. */
export function sorted() {
  const memory = createMemory(createWorld(), { entities: 1 });
  const entities = Array.from({ length: 500 }, (_, eid) => eid);
  const depths = entities.map((eid) => ((eid * 7919) % 500) / 7 - 30);
  const y = Float32Array.from(depths);
  const layers = [y, Float64Array.from(depths), depths].map(
    (sortBy) => new SpriteLayer({ capacity: 500, textures: atlas(), columns: { x: y, y, rotation: y }, sortBy }),
  );
  return () => {
    const visible = memory.frame.vector(i32);
    visible.append(entities);
    for (let i = 0; i < layers.length; i++) {
      layers[i].sync(visible);
      if (!layers[i].container.bounds.isValid) throw new Error('The layer has no bounds.');
    }
    memory.endFrame();
  };
}

/** A scene with red, green and white frames, drawn by WebGL on a black canvas 40 pixels wide. */
export async function drawnScene() {
  const image = Object.assign(document.createElement('canvas'), { width: 3, height: 1 });
  const pixels = Uint8ClampedArray.of(255, 0, 0, 255, 0, 255, 0, 255, 255, 255, 255, 255);
  image.getContext('2d')!.putImageData(new ImageData(pixels, 3), 0, 0);
  const { source } = Texture.from(image);
  source.scaleMode = 'nearest';
  const made = scene(64, atlas(source));
  const renderer = new WebGLRenderer();
  await renderer.init({ width: 40, height: 10, background: 0 });
  const draw = (layer = made.layer, entities: ArrayLike<number> = query(made.world, made.terms)) => {
    layer.sync(entities);
    renderer.render(layer.container);
    const { gl } = renderer;
    const row = new Uint8Array(160);
    gl.readPixels(0, 5, 40, 1, gl.RGBA, gl.UNSIGNED_BYTE, row);
    return [5, 15, 25, 35].map((x) => Array.from(row.subarray(x * 4, x * 4 + 3)).join());
  };
  const add = (x: number, frame: number, tint = 0xffffff) => {
    const eid = made.spawn(x);
    made.Sprite.y[eid] = 5;
    made.Sprite.scale[eid] = 8;
    made.Sprite.frame[eid] = frame;
    made.Sprite.tint[eid] = tint;
    return eid;
  };
  const columns = { x: [5.5, 15.5, 25.5, 35.5], y: [4.5, 4.5, 4.5, 4.5] };
  const dots = new SpriteLayer({ capacity: 4, textures: made.textures, columns });
  return { draw, dots, add, remove: (eid: number) => removeEntity(made.world, eid) };
}
