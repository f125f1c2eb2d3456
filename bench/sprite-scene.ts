// Sprites on their way to the GPU: a sync, then the filling of Pixi's vertex buffers, which needs no renderer.
import type { IParticle, ParticleContainer, Texture } from 'pixi.js';
import type { Step } from './suite.js';

export const SPRITES = 20_000;
const FRAMES = 8;

export function loadPixi(): Promise<[typeof import('pixi.js'), typeof import('stillheap/pixi')]> {
  // Pixi reads `navigator` as it loads, and Node 20 has none.
  if (!('navigator' in globalThis)) Object.assign(globalThis, { navigator: { userAgent: '' } });
  return Promise.all([import('pixi.js'), import('stillheap/pixi')]);
}

const floats = (of: (eid: number) => number): Float32Array =>
  Float32Array.from({ length: SPRITES }, (_, eid) => of(eid));

const createColumns = () => ({
  x: floats((eid) => (eid * 0.37) % 1920),
  y: floats((eid) => (eid * 0.91) % 1080),
  rotation: floats((eid) => eid * 0.01),
  scale: floats((eid) => 0.5 + (eid % 7) / 4),
  alpha: floats((eid) => (eid % 11) / 10),
  tint: Uint32Array.from({ length: SPRITES }, (_, eid) => (eid * 9973) & 0xffffff),
  frame: Uint8Array.from({ length: SPRITES }, (_, eid) => eid % FRAMES),
});

/** The least that a game can write: no checks, and only the properties that it changes. */
function byHand(particles: IParticle[], columns: ReturnType<typeof createColumns>, frames: Texture[], isRich: boolean) {
  const { x, y, rotation, scale, alpha, tint, frame } = columns;
  const move = (entities: number[]): void => {
    for (let index = 0; index < entities.length; index++) {
      particles[index].x = x[entities[index]];
      particles[index].y = y[entities[index]];
    }
  };
  const write = (entities: number[]): void => {
    for (let index = 0; index < entities.length; index++) {
      const eid = entities[index];
      const particle = particles[index];
      const rgb = tint[eid];
      particle.x = x[eid];
      particle.y = y[eid];
      particle.rotation = rotation[eid];
      particle.scaleX = particle.scaleY = scale[eid];
      particle.color = ((alpha[eid] * 255) << 24) | ((rgb & 0xff) << 16) | (rgb & 0xff00) | (rgb >> 16);
      particle.texture = frames[frame[eid]];
    }
  };
  return isRich ? write : move;
}

/** @param isRich Every property comes from a column. Otherwise only the position does, and Pixi may keep the rest. */
export async function drawing(by: 'layer' | 'layers' | 'hand', isRich: boolean): Promise<Step> {
  const [pixi, { SpriteLayer }] = await loadPixi();
  const source = new pixi.TextureSource({ width: 16 * FRAMES, height: 16 });
  const frames = Array.from(
    { length: FRAMES },
    (_, index) => new pixi.Texture({ source, frame: new pixi.Rectangle(16 * index, 0, 16, 16) }),
  );
  const columns = createColumns();
  // A query's order, once entities have come and gone.
  const entities = Array.from({ length: SPRITES }, (_, index) => (index * 7919) % SPRITES);

  let container: ParticleContainer;
  let sync: (entities: number[]) => void;
  if (by !== 'hand') {
    const { x, y } = columns;
    const layer = new SpriteLayer({ capacity: SPRITES, columns: isRich ? columns : { x, y }, textures: frames });
    // V8 builds a lone layer's columns into its loop, as it does the hand-written one's. It cannot once there are others.
    for (const others of by === 'layers' ? [{ x, y }, { x, y, rotation: x }, columns] : []) {
      const other = new SpriteLayer({ capacity: 500, columns: others, textures: frames });
      for (let turn = 0; turn < 200; turn++) other.sync(entities.slice(0, 500));
    }
    container = layer.container;
    sync = (list) => layer.sync(list);
  } else {
    // Fractions from the start, so that V8 need not lay the objects out again.
    const particles = entities.map(() => ({
      x: 0.5,
      y: 0.5,
      rotation: 0.5,
      scaleX: 0.5,
      scaleY: 0.5,
      anchorX: 0.5,
      anchorY: 0.5,
      color: 0xffffffff,
      texture: frames[0],
    }));
    const dynamicProperties = { position: true, rotation: isRich, vertex: isRich, uvs: isRich, color: isRich };
    container = new pixi.ParticleContainer({ dynamicProperties, particles });
    container.update();
    sync = byHand(particles, columns, frames, isRich);
  }

  const buffer = new pixi.ParticleBuffer({ size: SPRITES, properties: container._properties });
  const { stride = 0, offset = 0 } = buffer.geometry.attributes.aPosition;
  let turn = 0;
  return () => {
    columns.x[entities[SPRITES - 1]] = turn++ & 0xffff;
    sync(entities);
    // What Pixi's pipe does before it draws.
    buffer.update(container.particleChildren, container._childrenDirty);
    container._childrenDirty = false;
    const lastX = buffer.dynamicAttributeBuffer.float32View[(SPRITES - 1) * stride + offset / 4];
    return (lastX + (container.particleChildren[SPRITES - 1].color & 0xffffff)) | 0;
  };
}
