import './navigator.js';
import * as stock from 'bitecs';
import fc from 'fast-check';
import { Container, Particle, ParticleBuffer, Sprite as PixiSprite, Texture, TextureSource } from 'pixi.js';
import { CapacityError, f32, handle, HandleTable, i32, SmallVector, u16, UsageError } from 'stillheap';
import { createMemory, createWorld, query, removeEntity, resetWorld } from 'stillheap/bitecs';
import { SpriteLayer } from 'stillheap/pixi';
import { describe, expect, test } from 'vitest';
import { createAllocator } from '../containers/support.js';
import { atlas, scene } from './fixture.js';
import { sized } from '../support/quick.js';

const shown = (layer) =>
  layer.container.particleChildren.map(({ x, y, rotation, scaleX, scaleY, color, texture }) => ({
    x,
    y,
    rotation,
    scaleX,
    scaleY,
    color: color >>> 0,
    frame: texture.frame.x,
  }));
const xs = (layer) => shown(layer).map(({ x }) => x);
const range = (count) => Array.from({ length: count }, (_, index) => index);

describe('what is shown', () => {
  test('every column reaches the particle', () => {
    const { Sprite, spawn, sync, layer } = scene(4);
    const eid = spawn();
    const values = { x: 1.5, y: -2.5, rotation: 0.25, scale: 3, tint: 0x112233, alpha: 0.5, frame: 2 };
    for (const [name, value] of Object.entries(values)) Sprite[name][eid] = value;
    sync();
    expect(shown(layer)).toEqual([
      { x: 1.5, y: -2.5, rotation: 0.25, scaleX: 3, scaleY: 3, color: 0x7f332211, frame: 2 },
    ]);
    expect(layer.container.particleChildren[0]).toMatchObject({ anchorX: 0.5, anchorY: 0.5 });
  });

  test("colours are packed as Pixi's own particles pack them", () => {
    const textures = atlas();
    fc.assert(
      fc.property(fc.nat(0xffffff), fc.double({ min: -1, max: 2, noNaN: true }), (tint, alpha) => {
        const layer = new SpriteLayer({
          capacity: 1,
          textures,
          columns: { x: [0], y: [0], tint: [tint], alpha: [alpha] },
        });
        layer.sync([0]);
        expect(shown(layer)[0].color).toBe(new Particle({ texture: textures[0], tint, alpha }).color >>> 0);
      }),
    );
  });

  test('a stock world with plain arrays works, and absent columns are neutral', () => {
    const world = stock.createWorld();
    const Position = { x: [] as number[], y: [] as number[] };
    const layer = new SpriteLayer({ capacity: 2, textures: atlas(), columns: Position, anchor: { x: 0, y: 1 } });
    const eid = stock.addEntity(world, Position);
    Position.x[eid] = 7;
    Position.y[eid] = 8;
    layer.sync(stock.query(world, [Position]));
    expect(shown(layer)).toEqual([{ x: 7, y: 8, rotation: 0, scaleX: 1, scaleY: 1, color: 0xffffffff, frame: 0 }]);
    expect(layer.container.particleChildren[0]).toMatchObject({ anchorX: 0, anchorY: 1 });
  });

  test('scaleX takes the place of scale on its axis', () => {
    const layer = new SpriteLayer({
      capacity: 1,
      textures: atlas(),
      columns: { x: [0], y: [0], scale: [2], scaleX: [-2] },
    });
    layer.sync([0]);
    expect(shown(layer)[0]).toMatchObject({ scaleX: -2, scaleY: 2 });
  });

  test('any run of queries is shown exactly', () => {
    const x = range(300);
    const layer = new SpriteLayer({ capacity: 200, textures: atlas(), columns: { x, y: x } });
    fc.assert(
      fc.property(fc.uniqueArray(fc.nat(299), { maxLength: 200, size: 'max' }), (entities) => {
        layer.sync(entities);
        expect(xs(layer)).toEqual(entities);
      }),
    );
  });

  test('a sprite that was tinted, faded, scaled and turned leaves nothing to the next (Proton #110)', () => {
    const { world, Sprite, spawn, sync, layer } = scene(4);
    const first = spawn();
    for (const name of Object.keys(Sprite)) Sprite[name][first] = name === 'alpha' ? 0.2 : 2;
    sync();
    const [particle] = layer.container.particleChildren;
    removeEntity(world, first);
    spawn();
    sync();
    expect(layer.container.particleChildren[0]).toBe(particle);
    expect(shown(layer)).toEqual([{ x: 0, y: 0, rotation: 0, scaleX: 1, scaleY: 1, color: 0xffffffff, frame: 0 }]);
  });

  test('the sprites match the world after a restore and after resetWorld', () => {
    const { world, memory, Sprite, spawn, sync, layer } = scene(4);
    const [, b] = [1, 2].map((x) => spawn(x));
    const snapshot = memory.createSnapshot();
    memory.save(snapshot);
    removeEntity(world, b);
    Sprite.frame[spawn(3)] = 1;
    spawn(4);
    sync();
    expect(xs(layer)).toEqual([1, 3, 4]);
    memory.restore(snapshot);
    sync();
    expect(shown(layer)).toMatchObject([{ x: 1 }, { x: 2, frame: 0 }]);
    resetWorld(world);
    sync();
    expect(xs(layer)).toEqual([]);
  });

  test('textures can come from handles, and one that was disposed is let go', () => {
    const world = createWorld();
    const memory = createMemory(world, { entities: 4 });
    const table = new HandleTable<Texture>({ capacity: 2, dispose: (texture) => texture.destroy() });
    const Sprite = memory.component('Sprite', { x: f32, y: f32, texture: handle(table) });
    const layer = new SpriteLayer({
      capacity: 4,
      columns: Sprite,
      textures: (eid) => table.get(Sprite.texture.get(eid)),
    });
    const frames = atlas();
    const [first] = [0, 1].map((frame) => {
      const eid = memory.archetype(Sprite).spawn();
      const held = table.create(frames[frame]);
      Sprite.texture.set(eid, held);
      table.release(held);
      return eid;
    });
    layer.sync(query(world, [Sprite]));
    expect(shown(layer)).toMatchObject([{ frame: 0 }, { frame: 1 }]);
    removeEntity(world, first);
    layer.sync(query(world, [Sprite]));
    expect(frames[0].destroyed).toBe(true);
    expect(layer.container.texture).toBe(frames[1]);
  });
});

describe('removing 100,000 sprites (PixiJS #10345)', () => {
  const orders = {
    forward: (entities) => entities,
    reverse: (entities) => entities.toReversed(),
    random: (entities) => entities.map((_, index) => entities[(index * 7919) % entities.length]),
  };

  /** Reads and writes of the particle array, the pool and the query, for each sprite removed or still shown. */
  function operationsPerSprite(count, order) {
    const { world, spawn, layer, terms } = scene(count);
    const doomed = order(range(count).map((x) => spawn(x)));
    let operations = 0;
    const counted = (array) =>
      new Proxy(array, {
        get: (target, key) => (operations++, target[key]),
        set: (target, key, value) => (operations++, Reflect.set(target, key, value)),
      });
    const { pool } = layer as unknown as { pool: { lists: unknown[]; particles: unknown } };
    pool.lists = pool.lists.map(counted);
    pool.particles = counted(pool.particles);
    layer.sync(query(world, terms));
    operations = 0;
    let sprites = 0;
    for (let batch = 0; batch < 4; batch++) {
      for (const eid of doomed.splice(0, count / 4)) removeEntity(world, eid);
      layer.sync(counted(query(world, terms)));
      sprites += count / 4 + doomed.length;
    }
    const result = operations / sprites;
    expect(layer.container.particleChildren).toHaveLength(0);
    return result;
  }

  test.each(Object.keys(orders))('in %s order costs a constant each', (name) => {
    for (const count of [1000, sized(100_000)]) {
      const operations = operationsPerSprite(count, orders[name]);
      expect(operations).toBeGreaterThan(1);
      expect(operations).toBeLessThan(10);
    }
  });
});

describe('failures leave the last picture', () => {
  test('more entities than the capacity', () => {
    const x = range(4);
    const layer = new SpriteLayer({ name: 'Sparks', capacity: 2, textures: atlas(), columns: { x, y: x } });
    expect(layer.trySync([1, 2])).toBe(true);
    expect(layer.trySync([3, 2, 1])).toBe(false);
    expect(() => layer.sync([3, 2, 1])).toThrow(
      new CapacityError('Sparks has no room for 3 sprites: its limit is 2. Raise `capacity`.'),
    );
    expect(xs(layer)).toEqual([1, 2]);
  });

  test.each([3, -1, 0.5, NaN])('frame %d', (bad) => {
    const layer = new SpriteLayer({
      capacity: 2,
      textures: atlas(),
      columns: { x: [5, 6, 7], y: [0, 0, 0], frame: [0, 1, bad] },
    });
    layer.sync([0]);
    expect(() => layer.sync([1, 2])).toThrow(
      new UsageError(`SpriteLayer: entity 2 has frame ${bad}, but the frames are 0 to 2.`),
    );
    expect(shown(layer)).toMatchObject([{ x: 5, frame: 0 }]);
  });

  test('a texture that is missing, destroyed or from another atlas', () => {
    const [good, destroyed] = atlas();
    destroyed.destroy();
    const given = [good, undefined as never, destroyed, atlas()[0]];
    const layer = new SpriteLayer({
      capacity: 2,
      textures: (eid) => given[eid],
      columns: { x: range(4), y: range(4) },
    });
    layer.sync([0]);
    expect(() => layer.sync([1])).toThrow('entity 1 is undefined, not a texture');
    expect(() => layer.sync([0, 2])).toThrow('entity 2 has been destroyed');
    expect(() => layer.sync([0, 3])).toThrow('entity 3 is from a second atlas');
    expect(xs(layer)).toEqual([0]);
  });

  test('an entity beyond a column, and something that is not a query', () => {
    const layer = new SpriteLayer({
      capacity: 2,
      textures: atlas(),
      columns: { x: range(9), y: range(9), alpha: range(3) },
    });
    expect(() => layer.sync([0, 3])).toThrow('entity 3 is outside a column of length 3');
    expect(() => layer.sync(undefined as never)).toThrow(
      'takes the result of a query, an array or a vector, not undefined',
    );
    expect(xs(layer)).toEqual([]);
  });
});

test.each([
  [{ capacity: 0 }, 'capacity must be a whole number'],
  [{ capacity: 1.5 }, 'capacity must be a whole number'],
  [{ columns: undefined }, 'columns.x must be an array'],
  [{ columns: { x: [], y: [], tint: 0xff0000 } }, 'columns.tint must be an array'],
  [{ textures: [] }, 'at least one texture'],
  [{ textures: ['ship.png'] }, 'textures[0] is "ship.png", not a texture'],
  [{ textures: [atlas()[0], new Texture({ source: new TextureSource() })] }, 'textures[1] is from a second atlas'],
  [{ anchor: { x: NaN, y: 0 } }, 'anchor.x must be a finite number'],
  [{ anchor: null }, 'anchor must be an object, not null'],
  [{ columns: 5 }, 'columns.x must be an array'],
  [{ sortBy: 'y' }, 'sortBy must be an array'],
  [{ capacity: 2 ** 22 + 1 }, 'from 1 to 4194304'],
  [{ ancor: { x: 0, y: 0 } }, 'SpriteLayer has no option ancor'],
])('bad option %# is refused', (bad, message) => {
  const create = () =>
    new SpriteLayer({ capacity: 1, textures: atlas(), columns: { x: [], y: [] }, ...(bad as object) });
  expect(create).toThrow(UsageError);
  expect(create).toThrow(message);
});

test('dispose takes the container off the stage and spares the textures', () => {
  const { layer, spawn, sync, textures } = scene(2);
  const stage = new Container({ children: [layer.container] });
  spawn();
  sync();
  layer.dispose();
  layer.dispose();
  expect(stage.children).toEqual([]);
  expect(textures[0].destroyed).toBe(false);
  expect(sync).toThrow('has been disposed');
});

test('sync takes vectors', () => {
  const { memory, spawn, layer } = scene(4);
  const [one, two] = [spawn(10), spawn(20)];
  for (const vector of [memory.frame.vector(i32), new SmallVector(createAllocator(), u16, 1)]) {
    vector.append([two, one]);
    layer.sync(vector);
    expect(xs(layer)).toEqual([20, 10]);
    vector.append([one, one, one]);
    expect(layer.trySync(vector)).toBe(false);
    vector.dispose();
    expect(() => layer.sync(vector)).toThrow(UsageError);
    layer.sync([]);
  }
});

test('a column of a pooled store is refused by name, however it is passed, and no other is blamed on one', () => {
  const memory = createMemory(createWorld(), { entities: 9 });
  const Rare = memory.component('Rare', { x: f32, y: f32 }, { capacity: 10 });
  const Common = memory.component('Common', { x: f32, y: f32 });
  const create = (options) => () => new SpriteLayer({ capacity: 2, textures: [Texture.WHITE], ...options });
  expect(create({ columns: Rare })).toThrow(/columns.x must be indexed by entity, but Rare.x is indexed by row/);
  expect(create({ columns: { ...Common, alpha: Rare.y } })).toThrow(/columns.alpha .* Rare.y is indexed by row/);
  expect(create({ columns: Common, sortBy: Rare.y })).toThrow(/sortBy .* Rare.y is indexed by row/);
  expect(() => create({ columns: Common })().sync([10])).toThrow(/entity 10 is outside a column of length 10\.$/);
});

describe('sortBy', () => {
  const sortedBy = (sortBy) =>
    new SpriteLayer({ capacity: 60, textures: atlas(), columns: { x: range(60), y: range(60) }, sortBy });

  test("draws in the order of the language's stable sort, with NaN last, and leaves the list alone", () => {
    const ties = fc.constantFrom(0, -0, 1, -1, NaN, Infinity, -Infinity);
    const close = fc.integer({ min: -3, max: 3 }).map((steps) => Math.sign(steps) * (1 + steps * 2 ** -40));
    const depths = fc.array(fc.oneof(ties, close, fc.double(), fc.integer()), { maxLength: 60, size: 'max' });
    const kinds = fc.constantFrom(Array, Float32Array, Float64Array, Int32Array, Uint32Array, Int8Array);
    const compare = (a, b) => (a !== a || b !== b ? +(a !== a) - +(b !== b) : +(a > b) - +(a < b));
    fc.assert(
      fc.property(depths, kinds, (values, Kind) => {
        const column = (Kind as Float64ArrayConstructor).from(values);
        const layer = sortedBy(column);
        const entities = Object.freeze(range(values.length).reverse());
        for (let frame = 0; frame < 2; frame++, column.reverse()) {
          layer.sync(entities);
          expect(xs(layer)).toEqual(entities.toSorted((a, b) => compare(column[a], column[b])));
        }
      }),
    );
  });

  test('must be a column that reaches every entity', () => {
    expect(() => sortedBy('y')).toThrow('sortBy must be an array of numbers, not "y"');
    const layer = sortedBy([2, 1]);
    layer.sync([0, 1]);
    expect(() => layer.sync([0, 2])).toThrow('entity 2 is outside a column of length 2');
    expect(xs(layer)).toEqual([1, 0]);
  });
});

describe('bounds', () => {
  const sides = ({ minX, minY, maxX, maxY }) => [minX, minY, maxX, maxY];

  test("are a Sprite's, after every sync, for the layer and for its parent", () => {
    const texture = new Texture({ source: new TextureSource({ width: 6, height: 4 }) });
    const anchor = { x: 0.25, y: 1 };
    const columns = { x: [0], y: [0], rotation: [0], scaleX: [0], scaleY: [0] };
    const layer = new SpriteLayer({ capacity: 1, textures: [texture], columns, anchor });
    const sprite = new PixiSprite({ texture, anchor });
    const [ours, theirs] = [layer.container, sprite].map((child) => new Container({ children: [child] }));
    const value = fc.integer({ min: -40, max: 40 }).map((eighths) => eighths / 8);
    fc.assert(
      fc.property(fc.tuple(value, value, value, value, value), ([x, y, rotation, scaleX, scaleY]) => {
        for (const [name, now] of Object.entries({ x, y, rotation, scaleX, scaleY })) columns[name][0] = now;
        layer.sync([0]);
        sprite.updateTransform({ x, y, rotation }).scale.set(scaleX, scaleY);
        const expected = sides(theirs.getLocalBounds()).map((side) => expect.closeTo(side));
        expect(sides(ours.getLocalBounds())).toEqual(expected);
        expect(sides(layer.container.getBounds())).toEqual(expected);
      }),
      { numRuns: 40 },
    );
  });

  test('leave out what is not finite, are empty without sprites, and take no pointer', () => {
    const { spawn, sync, layer } = scene(4);
    for (const x of [NaN, 10, Infinity, 20]) spawn(x);
    sync();
    expect(sides(layer.container.getLocalBounds())).toEqual([9.5, -0.5, 20.5, 0.5]);
    expect(layer.container.containsPoint({ x: 15, y: 0 })).toBe(false);
    layer.sync([]);
    expect(sides(layer.container.getLocalBounds())).toEqual([0, 0, 0, 0]);
  });
});

describe("Pixi's buffers", () => {
  /** Fills a container's buffers as Pixi's pipe does, and gives every attribute of every corner. */
  function uploader(container: SpriteLayer['container']) {
    const buffer = new ParticleBuffer({ size: 1, properties: container._properties });
    return () => {
      buffer.update(container.particleChildren, container._childrenDirty);
      container._childrenDirty = false;
      return Object.values(container._properties).map(({ attributeName, dynamic, format }) => {
        const { offset = 0, stride = 0 } = buffer.geometry.attributes[attributeName];
        const words = (dynamic ? buffer.dynamicAttributeBuffer : buffer.staticAttributeBuffer).uint32View;
        const starts = range(4 * container.particleChildren.length).map((corner) => (corner * stride + offset) / 4);
        return starts.map((at) => [...words.subarray(at, at + (format === 'float32x2' ? 2 : 1))]);
      });
    };
  }

  test('hold what a full upload would, whichever columns there are, as the count and the texture change', () => {
    const names = ['rotation', 'scale', 'scaleY', 'tint', 'alpha', 'frame'];
    const frames = fc.array(fc.tuple(fc.array(fc.nat(2), { maxLength: 6 }), fc.nat(5)), { maxLength: 8 });
    fc.assert(
      fc.property(fc.subarray(names), frames, (given, steps) => {
        const textures = atlas();
        const columns = { x: [1, 2, 3], y: [4, 5, 6], ...Object.fromEntries(given.map((name) => [name, [2, 0, 1]])) };
        const layer = new SpriteLayer({ capacity: 6, textures, columns });
        const upload = uploader(layer.container);
        for (const [entities, change] of steps) {
          if (change === 0) textures[0].frame.x++;
          if (change === 1) textures[0].orig.height++;
          textures[0].updateUvs();
          layer.sync(entities);
          const uploaded = upload();
          layer.container.update();
          expect(uploaded).toEqual(uploader(layer.container)());
        }
      }),
    );
  });

  test('are filled only with positions while nothing else can have changed', () => {
    const layer = new SpriteLayer({ capacity: 2, textures: atlas(), columns: { x: [1, 2], y: [3, 4] } });
    layer.sync([0, 1]);
    uploader(layer.container)();
    layer.sync([1, 0]);
    const { _properties: properties, _childrenDirty: isDirty } = layer.container;
    expect([Object.keys(properties).filter((name) => properties[name].dynamic), isDirty]).toEqual([
      ['position'],
      false,
    ]);
  });
});

test('a destroyed frame is refused only when a sprite shows it', () => {
  const textures = atlas();
  const layer = new SpriteLayer({ capacity: 4, textures, columns: { x: [0, 0], y: [0, 0], frame: [1, 0] } });
  textures[0].destroy();
  layer.sync([0, 0, 0, 0]);
  expect(() => layer.sync([0, 0, 0, 1])).toThrow('the texture of entity 1 has been destroyed');
});
