// Frames for the spatial grid's garbage tests, in Node and in a page.
import { f32, f64, Heap, i32, SmallVector, SpatialGrid, StaticVector, TlsfAllocator, u16 } from 'stillheap';
import { createMemory, createWorld, query } from 'stillheap/bitecs';

const COUNT = 400;
const spread = (eid: number, step: number) => ((eid * step) % 100) + 0.25;

/** Every query by entity, on frame memory, with measures from columns and from constants. */
export function byEntity() {
  const world = createWorld();
  const memory = createMemory(world, { entities: COUNT });
  const Body = memory.component('Body', { x: f32, y: f64, range: f32, dx: f32, dy: f32 });
  const Thing = memory.archetype(Body);
  for (let index = 0; index < COUNT; index++) {
    const eid = Thing.spawn();
    Body.x[eid] = eid % 97 === 0 ? NaN : spread(eid, 7.31) - 50;
    Body.y[eid] = spread(eid, 13.77) + 3e9;
    Body.range[eid] = eid % 50 === 1 ? Infinity : spread(eid, 1) / 5;
    Body.dx[eid] = (eid % 7) / 2 - 1.5;
    Body.dy[eid] = (eid % 5) / 2 - 1;
  }
  const grid = new SpatialGrid(memory.frame, { cellSize: 7.5, capacity: COUNT });
  const terms = [Body];
  return () => {
    const entities = query(world, terms);
    const out = memory.frame.vector(i32);
    grid.build(entities, Body.x, Body.y);
    for (let index = 0; index < entities.length; index += 8) {
      const eid = entities[index];
      grid.inRadiusOf(eid, Body.range, out);
      grid.inRadiusOf(eid, 18.5, out);
      grid.inBoxAround(eid, Body.range, 2.5, out);
      grid.nearestTo(eid, Infinity, 3, out);
      grid.alongRayFrom(eid, Body.dx, Body.dy, Infinity, 1.5, out);
    }
    memory.endFrame();
  };
}

/** Every query by fractional coordinates, over every kind of column and list. */
export function byPoint() {
  const allocator = new TlsfAllocator(new Heap({ bytes: 1 << 18 }), { bytes: 1 << 17 });
  const values = Array.from({ length: COUNT }, (_, eid) => spread(eid, 7.31));
  const ys = Float64Array.from(values, (_, eid) => spread(eid, 13.77));
  const holey: number[] = [];
  for (let eid = COUNT - 1; eid > 0; eid -= 2) holey[eid] = values[eid];
  const kinds = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Float32Array, Float64Array];
  const columns = [
    values,
    holey,
    values.map((value) => value | 0),
    Int32Array.from(values, (value) => value + 2e9),
    Uint32Array.from(values, (value) => value + 4e9),
    ...kinds.map((Kind) => new Kind(values)),
  ];
  const eids = [...values.keys()];
  const vector = new SmallVector(allocator, u16, 4);
  vector.append(eids);
  const lists = [eids, Uint32Array.from(eids), vector];
  const tooMany = [...eids, 1];
  const grid = new SpatialGrid(allocator, { cellSize: 7.5, capacity: COUNT });
  const out = new StaticVector(allocator, i32, COUNT);
  return () => {
    for (let index = 0; index < columns.length; index++) {
      grid.build(lists[index % 3], columns[index], ys);
      grid.inRadiusOf(5, 2.5, out);
    }
    grid.tryBuild(tooMany, values, ys);
    for (let eid = 0; eid < COUNT; eid += 8) {
      const x = values[eid];
      const y = ys[eid];
      grid.inRadius(x, y, x / 8, out);
      grid.inBox(x, y, x + 5.5, y - 5.5, out);
      grid.nearest(x, y, y / 2, 2, out);
      grid.alongRay(x, y, 50 - x, 50 - y, x / 2, y / 64, out);
    }
  };
}
