// Frames for the garbage tests, in Node and in a page. Each is long on purpose: far past V8's inlining budget.
import {
  f32,
  f64,
  fixedString,
  FixedString,
  HandleTable,
  Heap,
  i16,
  i32,
  i8,
  IntMap,
  IntSet,
  ObjectPool,
  PoolAllocator,
  RingBuffer,
  smallString,
  SmallString,
  smallVector,
  SmallVector,
  staticVector,
  StaticVector,
  struct,
  TlsfAllocator,
  u16,
  u32,
  u8,
} from 'stillheap';
import { addComponent, addEntity, createMemory, createWorld, removeComponent } from 'stillheap/bitecs';

const types = [i8, u8, i16, u16, i32, u32, f32, f64];
/** Fractional, and beyond the small integers of every engine. */
const inputs = new Float64Array([0.5, -7.25, 1_500_000_000.5, 4_000_000_000.25]);
const total = new Float64Array(1);

const createAllocator = () => new TlsfAllocator(new Heap({ bytes: 1 << 21 }), { bytes: 1 << 20 });
const descending = (a, b) => (a > b ? -1 : 1);

/** One set of call sites sees every kind of vector and every element type. */
export function vectors() {
  const allocator = createAllocator();
  const memory = createMemory(createWorld(), { entities: 10 });
  const small = types.map((type) => new SmallVector(allocator, type, 4));
  const fixed = types.map((type) => new StaticVector(allocator, type, 64));
  const sources = [[1, 2], [0.5, 1.5], new Float32Array(2), new Uint32Array([4e9]), allocator.heap.u8.subarray(0, 2)];
  const full = new StaticVector(allocator, f64, 0);
  const order = new StaticVector(allocator, u16, 40);
  order.resize(40);
  return () => {
    for (let index = 0; index < 24; index++) {
      const kind = index & 7;
      const list = index < 8 ? small[kind] : index < 16 ? fixed[kind] : memory.frame.vector(types[kind]);
      list.clear();
      for (let count = 0; count < 20; count++) list.push(inputs[count & 3] + count);
      list.tryPush(inputs[3]);
      full.tryPush(inputs[0]);
      list.set(1, list.get(2) + list.get(3) + inputs[0]);
      list.insert(2, inputs[2]);
      list.tryInsert(0, list.pop() + inputs[1]);
      total[0] = list.removeAt(3) + list.swapRemove(3) + list.indexOf(inputs[2]);
      list.pushUnchecked(inputs[3]);
      if (list.includes(inputs[1])) total[0]++;
      list.sort();
      list.append(list);
      total[0] = list.removeAll(inputs[0] + 4) + (list.remove(inputs[1] + 1) ? 1 : 0);
      list.removeRange(1, 4);
      list.resize(10);
      list.tryAppend(sources[index % 5]);
      list.append(full);
      list.extend(1);
      list.swap(small[kind]);
      small[kind ^ 1].copyFrom(list);
      list.fill(inputs[3]);
      small[kind].resize(2);
      small[kind].shrinkToFit();
      small[kind].reserve(9);
      small[kind].tryReserve(1 << 24);
    }
    order.sort(descending);
    memory.frame.free(memory.frame.reallocate(memory.frame.allocate(16), 64));
    memory.frame.tryAllocate(1 << 29);
    memory.endFrame();
  };
}

/** As a game writes it: each call site sees one container. */
export function separateSites() {
  const allocator = createAllocator();
  const world = createWorld();
  const memory = createMemory(world, { entities: 10 });
  const Path = memory.component('Lists', { a: smallVector(f64, 2), b: staticVector(i32, 4) });
  const eid = memory.archetype(Path).spawn();
  const { a, b } = Path;
  const c = new SmallVector(allocator, f32, 2);
  const d = new StaticVector(allocator, u32, 4);
  const ring = new RingBuffer(allocator, f64, 4);
  const map = new IntMap(allocator, f32, 4);
  return () => {
    for (let index = 0; index < 50; index++) {
      const value = inputs[index & 3];
      const e = memory.frame.vector(f64);
      a.clear(eid);
      b.clear(eid);
      c.clear();
      d.clear();
      a.push(eid, value + 1);
      a.push(eid, value + 2);
      a.push(eid, value + 3);
      b.push(eid, a.get(eid, 0));
      b.push(eid, a.get(eid, 1));
      b.set(eid, 0, a.get(eid, 2));
      a.set(eid, 1, b.get(eid, 0) + 0.5);
      c.push(a.get(eid, 1));
      c.push(b.get(eid, 1));
      c.push(c.get(0) + c.get(1));
      d.push(c.get(2));
      d.push(value * 2);
      d.set(0, d.get(1) + 1);
      e.push(d.get(0) + 0.5);
      e.push(d.get(1) + 0.5);
      e.set(0, e.get(1) * e.get(0));
      ring.push(e.get(0));
      ring.push(e.pop());
      map.set(1, ring.shift());
      map.set(2, ring.shift());
      total[0] = map.get(1) + map.get(2) + a.pop(eid) + b.pop(eid) + c.pop() + d.pop();
    }
    memory.endFrame();
  };
}

export function fields() {
  const world = createWorld();
  const memory = createMemory(world, { entities: 10 });
  const components = types.flatMap((type) => [
    memory.component(`Small ${type.name}`, { list: smallVector(type, 2) }),
    memory.component(`Static ${type.name}`, { list: staticVector(type, 32) }, { capacity: 2 }),
    memory.component(`Event ${type.name}`, { list: smallVector(type, 2) }, { lifetime: 'frame' }),
  ]);
  const lists = components.map((component) => component.list);
  const source = [0.5, 1.5];
  const eid = addEntity(world);
  const other = addEntity(world);
  return () => {
    for (let index = 0; index < lists.length; index++) {
      const list = lists[index];
      addComponent(world, eid, components[index]);
      addComponent(world, other, components[index]);
      for (let count = 0; count < 8; count++) list.push(eid, inputs[count & 3] + count);
      list.tryPush(eid, inputs[3]);
      list.set(eid, 1, list.get(eid, 2) + list.get(eid, 3) + inputs[0]);
      list.insert(eid, 2, inputs[2]);
      list.tryInsert(eid, 0, list.pop(eid) + inputs[1]);
      total[0] = list.removeAt(eid, 3) + list.swapRemove(eid, 3) + list.indexOf(eid, inputs[2]);
      list.pushUnchecked(eid, inputs[3]);
      if (list.includes(eid, inputs[1])) total[0]++;
      list.sort(eid);
      list.appendEntity(eid, eid);
      list.copyFromEntity(other, eid);
      list.append(other, source);
      total[0] = list.removeAll(eid, inputs[0] + 4) + (list.remove(eid, inputs[1] + 1) ? 1 : 0);
      list.removeRange(eid, 1, 4);
      list.resize(eid, 1);
      list.shrinkToFit(eid);
      list.swap(eid, other);
      list.fill(other, inputs[3]);
      removeComponent(world, eid, components[index]);
      removeComponent(world, other, components[index]);
    }
    memory.endFrame();
  };
}

export function queuesMapsAndStructs() {
  const allocator = createAllocator();
  const rings = types.map((type) => new RingBuffer(allocator, type, 3));
  const maps = types.map((type) => new IntMap(allocator, type, 8));
  const set = new IntSet(allocator, 8);
  const records = struct(Object.fromEntries(types.map((type) => [type.name, type]))).bind(allocator);
  const members = Object.values(records.fields);
  let key = 0;
  return () => {
    for (let kind = 0; kind < 8; kind++) {
      const ring = rings[kind];
      ring.push(inputs[2]);
      ring.unshift(inputs[3]);
      ring.tryPush(inputs[0]);
      ring.tryUnshift(inputs[1]);
      ring.set(1, ring.get(0) + inputs[0]);
      total[0] = ring.shift() + ring.pop() + ring.shift();

      const map = maps[kind];
      for (let count = 0; count < 8; count++) {
        key = (key + 7919) & 0x3fffffff;
        map.set(key, inputs[count & 3]);
        set.add(key);
      }
      map.trySet(-1, inputs[0]);
      set.tryAdd(-1);
      total[0] = map.get(key) + map.get(-1) + map.valueAt(3) + map.indexOf(key);
      for (let count = 0; count < 4; count++) if (set.has(map.keyAt(0))) map.delete(map.keyAt(0));
      set.delete(key);
      map.clear();
      set.clear();

      const record = records.create();
      const array = records.createArray(3);
      members[kind].set(record, inputs[3]);
      members[kind].set(records.at(array, 2), members[kind].get(record) + inputs[0]);
      records.free(record);
      records.free(array);
      records.tryCreateArray(1 << 20);
    }
  };
}

export function strings() {
  const allocator = createAllocator();
  const world = createWorld();
  const Name = createMemory(world, { entities: 10 }).component('Name', { text: fixedString(48) });
  const eid = addEntity(world);
  addComponent(world, eid, Name);
  const line = new FixedString(allocator, 40);
  const tiny = new FixedString(allocator, 2);
  let score = 0;
  return () => {
    for (let index = 0; index < 4; index++) {
      line.set('Zoë 🚀 ');
      line.appendNumber((score = (score + 997) & 0xffffff));
      line.append(' at ');
      line.tryAppendNumber(inputs[index], 2);
      tiny.trySet(line);
      tiny.tryAppend('long');
      tiny.tryAppendNumber(inputs[3]);
      Name.text.set(eid, line);
      Name.text.append(eid, '/');
      Name.text.appendNumber(eid, inputs[index] / 1e3, 1);
      Name.text.tryAppendNumber(eid, inputs[index], 9);
      total[0] = line.hash() + line.compare('Zoë') + Name.text.hash(eid) + Name.text.compare(eid, line);
      if (line.equals(tiny)) total[0]++;
    }
  };
}

export function smallStrings() {
  const allocator = createAllocator();
  const line = new SmallString(allocator, 8);
  const word = new FixedString(allocator, 8);
  word.set('🚀');
  const world = createWorld();
  const Note = createMemory(world, { entities: 10 }).component('Note', { text: smallString(4) });
  const { text } = Note;
  const eid = addEntity(world);
  return () => {
    for (let index = 0; index < 4; index++) {
      line.set('Zoë ');
      line.shrinkToFit();
      line.append(word);
      line.appendNumber(inputs[index], 2);
      line.tryAppendNumber(inputs[index]);
      line.tryAppend(line);
      line.tryReserve(1 << 24);
      word.trySet(line);
      total[0] = line.indexOf('ë', 4) + line.lastIndexOf(word) + word.indexOf(line) + line.hash() + line.compare(word);
      if (line.includes('.5') && line.startsWith('Zo') && !line.endsWith(word)) total[0]++;

      addComponent(world, eid, Note);
      text.set(eid, line);
      text.appendNumber(eid, inputs[index], 1);
      text.shrinkToFit(eid);
      text.tryAppend(eid, word);
      text.tryReserve(eid, 1 << 28);
      total[0] = text.indexOf(eid, word, 2) + text.lastIndexOf(eid, 'ë');
      if (text.includes(eid, '.') && text.startsWith(eid, line) && text.endsWith(eid, word)) total[0]++;
      removeComponent(world, eid, Note);
    }
  };
}

export function handles() {
  const pool = new ObjectPool({
    capacity: 2,
    initialCount: 1,
    create: () => ({ hits: 0 }),
    reset: (item) => (item.hits = 0),
  });
  const chunks = new PoolAllocator(createAllocator(), { chunkBytes: 16, chunks: 4 });
  const objects = new HandleTable({ capacity: 2, dispose: (item) => pool.release(item) });
  const blocks = new HandleTable({ capacity: 1, dispose: (address) => chunks.free(address) });
  const links = new HandleTable({ capacity: 2, dispose: (next) => next !== 0 && links.release(next) });
  return () => {
    for (let index = 0; index < 10; index++) {
      const first = objects.create(pool.acquire());
      const second = objects.tryCreate(pool.tryAcquire());
      const block = blocks.create(chunks.allocate(16));
      pool.tryAcquire();
      blocks.tryCreate(0);
      objects.get(objects.retain(first)).hits++;
      if (pool.owns(objects.get(second)) && objects.tryRetain(second)) objects.release(second);
      objects.release(first);
      objects.release(first);
      objects.release(second);
      blocks.release(block);
      objects.tryRetain(first);
      links.release(links.create(links.create(0)));
    }
  };
}

export function everything() {
  const steps = [vectors(), separateSites(), fields(), queuesMapsAndStructs(), strings(), smallStrings(), handles()];
  return () => {
    for (let index = 0; index < steps.length; index++) steps[index]();
  };
}
