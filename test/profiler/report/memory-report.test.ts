import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import {
  f32,
  f64,
  fixedString,
  handle,
  HandleTable,
  i32,
  LinearAllocator,
  ObjectPool,
  PoolAllocator,
  pooled,
  smallVector,
  TlsfAllocator,
  u8,
  type MemoryReport,
} from 'stillheap';
import { addComponent, addEntity, createMemory, createWorld, removeEntity } from 'stillheap/bitecs';
import { describe, expect, it } from 'vitest';

function named<Entry extends { name: string }>(entries: readonly Entry[], name: string) {
  return entries.find((entry) => entry.name === name)!;
}

describe('the figures', () => {
  function play() {
    const world = createWorld();
    const memory = createMemory(world, { entities: 1000, frameBytes: 65_536, spillBytes: 65_536 });
    const sprites = new ObjectPool({ name: 'sprites', capacity: 500, create: () => ({}) });
    const textures = new HandleTable<string>({ name: 'textures', capacity: 8 });
    const View = memory.component('View', { sprite: pooled(sprites), texture: handle(textures) });
    const Boss = memory.component('Boss', { path: smallVector(f32, 4) }, { capacity: 2 });
    const viewers = Array.from({ length: 100 }, () => memory.archetype(View).spawn());
    for (const eid of viewers.slice(0, 2)) addComponent(world, eid, Boss);
    for (let count = 0; count < 6; count++) Boss.path.push(viewers[0], count);
    for (const eid of viewers.slice(0, 40)) removeEntity(world, eid);
    textures.create('kept');
    textures.release(textures.create('dropped'));
    memory.frame.allocate(8192);
    memory.endFrame();
    return memory;
  }

  it('gives the use, peak and capacity of everything, and the spills', () => {
    const report = play().report();
    expect(report).toMatchObject({
      entities: { used: 60, peak: 100, capacity: 1000, suggested: 130 },
      stores: [
        { name: 'View', used: 60, peak: 100, capacity: 1000, pooledRows: false },
        { name: 'Boss', used: 0, peak: 2, capacity: 2, pooledRows: true, suggested: 4 },
      ],
      allocators: [
        { name: 'frame', used: 0, peak: 8192, capacity: 65_536, suggested: 10_240, option: 'frameBytes' },
        { name: 'spill', used: 0, capacity: 65_536, option: 'spillBytes' },
      ],
      pools: [{ name: 'sprites', used: 60, peak: 100, capacity: 500, suggested: 130 }],
      handleTables: [{ name: 'textures', used: 1, peak: 2, capacity: 8, suggested: 3 }],
      lists: [{ name: 'Boss.path', inline: 4, spillCount: 1, peakLength: 6, suggestedInline: 8 }],
    });
    expect(report.allocators[1].peak).toBeGreaterThanOrEqual(24);
    expect(report.suggestedCode).toContain('{ capacity: 4 } // component "Boss": peak 2 of 2, full');
    expect(report.suggestedCode).toContain('smallVector(f32, 8) // field "Boss.path": longest 6, 1 spilled past 4');
  });

  it('is plain data that later play does not change', () => {
    const memory = play();
    const report = memory.report();
    const json = JSON.stringify(report);
    memory.frame.allocate(20_000);
    memory.component('Late', { x: f32 });
    expect(report).toStrictEqual(JSON.parse(json));
  });

  it('lists the regions in order, up to the used end of the heap', () => {
    const { regions, heap } = play().report();
    const ends = regions.map(({ address, bytes }) => address + bytes);
    expect(regions.filter(({ address }, index) => address < ends[index - 1])).toEqual([]);
    expect(ends.at(-1)).toBe(heap.used);
    expect([named(regions, 'spill').allocator, named(regions, 'Boss.path').allocator]).toEqual(['spill', null]);
  });

  it("sizes the user's allocators in their own options, and leaves out a disposed one", () => {
    const memory = createMemory(createWorld(), { entities: 10 });
    new LinearAllocator(memory.heap, { name: 'level', bytes: 100_000 }).allocate(8192);
    new PoolAllocator(memory.heap, { name: 'nodes', chunkBytes: 24, chunks: 100 }).allocateRun(8);
    new TlsfAllocator(memory.heap, { name: 'loading', bytes: 4096 }).dispose();
    const { allocators, suggestedCode } = memory.report();
    expect(allocators.map(({ name }) => name)).toEqual(['frame', 'spill', 'level', 'nodes']);
    expect(suggestedCode).toContain('{ bytes: 10 * 1024 } // allocator "level"');
    expect(suggestedCode).toContain('{ chunks: 10 } // allocator "nodes"');
  });

  it.each([
    { inline: 16, longest: 3, suggested: 4 },
    { inline: 4, longest: 4, suggested: 4 },
    { inline: 4, longest: 0, suggested: 4 },
    { inline: 4, longest: 30, suggested: 32 },
    { inline: 4, longest: 500, suggested: 4 },
  ])('suggests $suggested inline for $inline and a longest list of $longest', ({ inline, longest, suggested }) => {
    const memory = createMemory(createWorld(), { entities: 10 });
    const Path = memory.component('Path', { points: smallVector(f32, inline) });
    const eid = memory.archetype(Path).spawn();
    for (let count = 0; count < longest; count++) Path.points.push(eid, count);
    expect(memory.report().lists[0].suggestedInline).toBe(suggested);
  });

  it('keeps a hostile name inside its comment', () => {
    const memory = createMemory(createWorld(), { entities: 10 });
    memory.component('a\nrun()\rrun()\u2028run()\u2029run()', { list: smallVector(u8, 4) }, { capacity: 1 });
    const lines = memory.report().suggestedCode.split(/[\n\r\u2028\u2029]/);
    expect(lines.filter((line) => line.includes('run()'))).toHaveLength(2);
    expect(lines.filter((line) => line.split('//')[0].includes('run()'))).toEqual([]);
  });
});

describe('pasting the suggestions back', () => {
  const games = fc.record({
    population: fc.integer({ min: 1, max: 600 }),
    spareEntities: fc.constantFrom(0, 1, 50, 20_000),
    bosses: fc.integer({ min: 0, max: 40 }),
    spareBosses: fc.constantFrom(1, 2, 300),
    longest: fc.constantFrom(0, 3, 9, 16, 31, 120, 400),
    inline: fc.integer({ min: 1, max: 20 }),
    element: fc.constantFrom('u8', 'i32', 'f64'),
    scratchBytes: fc.integer({ min: 1, max: 200_000 }),
    chunks: fc.integer({ min: 1, max: 3000 }),
    debug: fc.boolean(),
  });
  type Game = typeof games extends fc.Arbitrary<infer Value> ? Value : never;

  /** Plays the same frames whatever the budgets. `from` gives the sizes that are not `createMemory`'s. */
  function play(game: Game, options: Parameters<typeof createMemory>[1], from?: MemoryReport) {
    const world = createWorld();
    const memory = createMemory(world, { ...options, debug: game.debug });
    const list = (name: string) =>
      smallVector({ u8, i32, f64 }[game.element], from ? named(from.lists, name).suggestedInline : game.inline);
    const chunksOf = (name: string, first: number) => (from ? named(from.allocators, name).suggested / 8 : first);
    const capacity = from ? named(from.stores, 'Boss').suggested : game.bosses + game.spareBosses;
    const Body = memory.component('Body', { x: f64, flag: u8, name: fixedString(11), path: list('Body.path') });
    const Boss = memory.component('Boss', { hp: i32, loot: list('Boss.loot') }, { capacity });
    const Log = memory.component('Log', { lines: list('Log.lines') }, { snapshot: false });
    const Hit = memory.component('Hit', { by: list('Hit.by') }, { lifetime: 'frame' });
    const fixed = new PoolAllocator(memory.heap, {
      name: 'fixed',
      chunkBytes: 8,
      chunks: chunksOf('fixed', game.chunks),
    });
    const grown = new PoolAllocator(memory.heap, {
      name: 'grown',
      chunkBytes: 8,
      chunks: 1,
      maxChunks: chunksOf('grown', game.chunks),
    });
    for (let count = 0; count < game.chunks; count++) for (const pool of [fixed, grown]) pool.allocate(8);

    const live: number[] = [];
    for (let frame = 0; frame < 3; frame++) {
      while (live.length < game.population) {
        const eid = addEntity(world);
        for (const component of [Body, Log, Hit]) addComponent(world, eid, component);
        if (eid <= game.bosses) addComponent(world, eid, Boss);
        live.push(eid);
      }
      // All lists grow in turn, which leaves the most holes.
      for (let length = 0; length < game.longest; length++) {
        for (const eid of live.slice(-60)) {
          for (const field of [Body.path, Log.lines]) if (field.length(eid) < game.longest) field.push(eid, 1);
          if (frame === 0) Hit.by.push(eid, 1);
          if (frame === 0 && eid <= game.bosses) Boss.loot.push(eid, 1);
        }
      }
      memory.frame.allocate(game.scratchBytes);
      for (const eid of live.splice(live.length - 25)) removeEntity(world, eid);
      memory.endFrame();
    }
    return memory.report();
  }

  it('runs the same game again, with all of them or only the options, in a heap that fits', () => {
    fc.assert(
      fc.property(games, (game) => {
        const first = play(game, { entities: game.population + game.spareEntities });
        const options = first.suggestedOptions;
        const all = play(game, options, first);
        const onlyOptions = play(game, options);
        expect(all.entities.peak).toBeLessThan(all.entities.capacity);
        for (const [index, list] of all.lists.entries())
          expect(list.spillCount).toBeLessThanOrEqual(first.lists[index].spillCount);
        const growthBytes = 2 * named(first.allocators, 'grown').suggested;
        expect(options.heapBytes).toBeLessThan(
          1.4 * Math.max(all.heap.used, onlyOptions.heap.used) + growthBytes + 65_536,
        );
      }),
      { numRuns: 40 },
    );
  });

  it('writes the same options as code', () => {
    const memory = createMemory(createWorld(), { entities: 50_000 });
    const Body = memory.archetype(memory.component('Body', { x: f32 }));
    for (let count = 0; count < 20_000; count++) Body.spawn();
    const { suggestedCode, suggestedOptions } = memory.report();
    expect(suggestedCode).toContain('entities: 25_000,');
    expect(runInNewContext(suggestedCode, { world: 0, createMemory: (_, options) => options })).toEqual(
      suggestedOptions,
    );
  });
});
