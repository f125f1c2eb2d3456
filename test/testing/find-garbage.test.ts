// findGarbage and assertNoGarbage under Vitest, which runs transformed modules.
import { Session } from 'node:inspector';
import { fileURLToPath } from 'node:url';
import { addEntity, createWorld, query } from 'bitecs';
import { assertNoGarbage, findGarbage, measureGarbage } from 'stillheap/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { WARM_UP_MS } from '../support/garbage.js';
import { expectHabits, lineOf } from './fixtures/expected.js';
import { cleanFrame, COUNT, frame } from './fixtures/game.js';

const GAME = fileURLToPath(new URL('fixtures/game.ts', import.meta.url));
const kept: unknown[] = [undefined];
const quick = { calls: 100, warmUpMs: 0 };

afterEach(() => void vi.useRealTimers().restoreAllMocks());

test('names each function that allocates, inlined or not, with its bytes and its cause', async () => {
  const report = await findGarbage(frame, { warmUpMs: 600 });
  expectHabits(report, GAME);
  const bytes = report.sites.map((site) => site.bytes);
  expect(bytes).toEqual(bytes.toSorted((a, b) => b - a));
  expect(bytes.reduce((a, b) => a + b)).toBeCloseTo(report.bytes);
  expect(report.gameBytes).toBeCloseTo(report.bytes);
  const each = (name: string) => (report.sites.find((site) => site.name === name)?.bytes ?? 0) / COUNT;
  expect(Math.abs(each('dropSpark') - 40)).toBeLessThan(5);
  expect(Math.abs(each('addHeat') - 16)).toBeLessThan(3);
  expect(report.sites.map(({ name }) => name)).not.toContain('hypot');
});

test('a step that is clean only when inlined is clean after a search, and beside one', async () => {
  const [, beside] = await Promise.all([
    findGarbage(frame, quick),
    measureGarbage(cleanFrame, { warmUpMs: WARM_UP_MS }),
  ]);
  expect(beside).toBe(0);
  await assertNoGarbage(cleanFrame, { warmUpMs: WARM_UP_MS });
  expect(await findGarbage(cleanFrame)).toEqual({ bytes: 0, gameBytes: 0, sites: [], isWarmingUp: false, notes: [] });
});

test('assertNoGarbage throws the table, under fake timers too', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'setImmediate', 'Date', 'performance', 'hrtime'] });
  const error = await assertNoGarbage(frame, { ...quick, warmUpMs: 300 }).catch((thrown) => thrown);
  vi.useRealTimers();
  expect(error.message).toMatch(/^Expected no garbage, but each call makes [\d,]+ B\./);
  expect(error.message).toMatch(new RegExp(`B  addHeat +test/testing/fixtures/game.ts:${lineOf('const addHeat')}\n`));
  expect(error.message).toContain('Write Math.sqrt');
});

test('keeps a dependency apart, and names the function that calls it', async () => {
  const world = createWorld();
  const Tag = {};
  addEntity(world);
  function findTagged() {
    kept[0] = query(world, [Tag]);
  }
  const { bytes, gameBytes, sites } = await findGarbage(findTagged, { calls: 3000, warmUpMs: 300 });
  expect(sites[0]).toMatchObject({ dependency: 'bitecs', caller: { name: 'findTagged' } });
  expect(sites[0].file).toMatch(/bitecs.*\.ts$/);
  expect(gameBytes).toBeLessThan(bytes / 4);
});

test("counts built-ins and Node's own modules to their caller", async () => {
  const list = Array.from({ length: 50 }, (_, index) => index);
  function copy() {
    kept[0] = list.slice();
    kept[0] = Buffer.from('some text');
  }
  const { bytes, sites } = await findGarbage(copy, quick);
  expect(sites[0].name).toBe('copy');
  expect(sites[0].bytes / bytes).toBeGreaterThan(0.98);
  expect(sites[0].causes[0].what).toBe('`slice()` makes a new array');
});

test('finds one small object in a thousand calls', async () => {
  let calls = 0;
  const seldom = () => (kept[0] = { kept });
  const { sites } = await findGarbage(() => ++calls % 1000 === 0 && seldom(), { warmUpMs: 200 });
  expect(sites[0].name).toBe('seldom');
});

test('finds garbage below the depth at which the profiler cuts stacks off', async () => {
  const descend = (depth: number): number => (depth > 0 ? descend(depth - 1) + 1 : (kept[0] = [kept]).length);
  expect((await findGarbage(() => descend(600), { ...quick, calls: 20 })).sites[0].name).toBe('descend');
});

test('says when the figure was still falling, and only then', async () => {
  let calls = 0;
  const list = Array.from({ length: 5000 }, () => 0);
  const fading = await findGarbage(() => (kept[0] = list.slice(0, 1e6 / (200 + calls++))), quick);
  expect(fading).toMatchObject({ isWarmingUp: true, notes: [expect.stringContaining('warmUpMs')] });
  expect(await findGarbage(() => (kept[0] = list.slice()), quick)).toMatchObject({ isWarmingUp: false, notes: [] });
});

test('a step that throws during the search leaves the engine as it was', async () => {
  let calls = 0;
  // Two readings of 12 samples and 4 for a profile come before inlining is turned off.
  const failing = () => {
    if (++calls > 3500) throw new RangeError('worn out');
    kept[0] = { kept };
  };
  await expect(findGarbage(failing, quick)).rejects.toThrow('worn out');
  await assertNoGarbage(cleanFrame, { warmUpMs: WARM_UP_MS });
});

test('refuses what it cannot measure, in its own name', async () => {
  await expect(findGarbage(async () => {})).rejects.toThrow('findGarbage: step must be synchronous');
  await expect(assertNoGarbage(undefined as never)).rejects.toThrow('assertNoGarbage: step must be a function');
  await expect(findGarbage(frame, { warmupMs: 1 } as never)).rejects.toThrow('findGarbage has no option warmupMs');
});

test('a burst that falls in the profile is not blamed for the garbage of every call', async () => {
  let burstCount = 0;
  function burst() {
    burstCount++;
    for (let count = 0; count < 1000; count++) kept[0] = Array.from({ length: 100 });
  }
  function steady() {
    kept[0] = [kept.length, 2, 3];
  }
  // The burst comes with the first call that the profiler sees.
  let isDue = false;
  const post = Reflect.get(Session.prototype, 'post');
  vi.spyOn(Session.prototype, 'post').mockImplementation(function (this: Session, method: string, ...rest: unknown[]) {
    isDue ||= method === 'HeapProfiler.startSampling';
    return Reflect.apply(post, this, [method, ...rest]);
  });
  const { sites } = await findGarbage(() => {
    steady();
    if (isDue && burstCount === 0) burst();
  }, quick);
  expect(burstCount).toBe(1);
  expect(sites.map(({ name }) => name)).toEqual(['steady']);
});
