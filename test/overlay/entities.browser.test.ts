// What the overlay shows of components, entities and the use of the heap.
import { describe, expect, it } from 'vitest';
import { noBrowser } from '../support/browser.js';
import { readColumn, readRows, usePages } from './pages.js';

const GAME = `
  var world = fixture.createWorld();
  var memory = fixture.createMemory(world, { entities: 1000, edges: 2, heapBytes: 20_000_000 });
  var Position = memory.component('Position', { x: fixture.f32 });
  var Named = memory.component('Named', { text: fixture.fixedString(32), path: fixture.smallVector(fixture.i32, 2) });
  var Unused = memory.component('Unused', { matrix: fixture.fixedArray(fixture.f64, 500) });
  for (let count = 0; count < 500; count++) memory.archetype(Position).spawn();
  for (const eid of [7, 300]) fixture.addComponent(world, eid, Named);
  Named.text.set(7, '<img src=x>');
  Named.path.push(7, 5);`;

describe.skipIf(noBrowser)('looking inside', () => {
  const open = usePages();

  async function mount(options = '', pageOptions = {}) {
    const page = await open(pageOptions);
    await page.evaluate(`${GAME}; var overlay = fixture.mountOverlay({ memory, ${options} })`);
    const after = async (script: string, selector: string, waitMs = 1000) => {
      await page.evaluate(`${script}; 0`);
      await page.clock.runFor(waitMs);
      return readRows(page, selector);
    };
    return { page, after };
  }

  it('counts the entities of each component, those declared later included', async () => {
    const { after } = await mount();
    expect(await after('', '.component')).toEqual(['Position|500', 'Named|2', 'Unused|0']);
    expect(
      await after(
        `fixture.removeEntity(world, 7); fixture.addComponent(world, 1, memory.component('Tag', {}))`,
        '.component',
      ),
    ).toEqual(['Position|499', 'Named|1', 'Unused|0', 'Tag|1']);
  });

  it("follows one entity's values until it is gone", async () => {
    const { page, after } = await mount();
    const rest = ['Named', 'text|"<img src=x>"', 'path|[5]'];
    expect(await after('overlay.entity = 7', '.values .row', 0)).toEqual(['Position', 'x|0', ...rest]);
    expect(await page.locator('img').count()).toBe(0);
    expect(await after('Position.x[7] = 0.1', '.values .row', 340)).toEqual(['Position', 'x|0.1', ...rest]);
    expect(await after('fixture.removeComponent(world, 7, Position)', '.values .row', 340)).toEqual(rest);
    await after('fixture.removeEntity(world, 7)', '.values .row');
    expect(await page.locator('.values').textContent()).toBe('Entity 7 has no components here.');
    await expect(page.evaluate('overlay.entity = 1.5')).rejects.toThrow('entity must be a whole number');
  });

  it('chooses the entity by component, by the arrows or by id, and keeps those keys from the game', async () => {
    const { page } = await mount();
    await page.evaluate(`var keys = 0; addEventListener('keydown', () => keys++); fixture.removeEntity(world, 6)`);
    const press = async (label: string) => {
      await page.getByLabel(label).click();
      return Number(await page.getByLabel('Entity id').inputValue());
    };
    const named = 'Show an entity with Named';
    expect([await press(named), await press(named), await press(named)]).toEqual([7, 300, 7]);
    expect([await press('Previous entity'), await press('Next entity'), await press('with Unused')]).toEqual([5, 7, 7]);
    expect(await press('Show no entity')).toBe(0);
    expect(await page.locator('.values').textContent()).toBe('');
    await page.getByLabel('Entity id').pressSequentially('4`w2');
    expect(await page.evaluate('[overlay.entity, overlay.visible, keys]')).toEqual([42, true, 0]);
  });

  it('shows relations and plain components through `inspect`, and what that throws', async () => {
    const { page, after } = await mount('inspect: (eid) => fixture.inspect(world, eid, { relations: { ChildOf } })');
    const relate =
      'var ChildOf = fixture.createRelation(); fixture.addComponent(world, 1, ChildOf(2)); overlay.entity = 1';
    expect(await after(relate, '.values .row')).toEqual(['Position', 'x|0', 'ChildOf', 'targets|[2]']);
    await after('overlay.entity = 999', '.values');
    expect(await page.locator('.values').textContent()).toContain('there is no entity 999');
  });

  it('has a bar for relations from the first one on', async () => {
    const { after } = await mount();
    expect((await after('var ChildOf = fixture.createRelation()', '.budget')).join()).not.toContain('edges');
    expect((await after('fixture.addComponent(world, 1, ChildOf(2))', '.budget'))[1]).toBe('edges|1|1|2');
    expect((await after('fixture.addComponent(world, 3, ChildOf(2))', '.budget'))[1]).toBe('edges|full|2|2|2');
  });

  it('maps the bytes in use, so that an empty store has no room', async () => {
    const { page, after } = await mount();
    const colorOf = (name: string) =>
      page
        .locator('.legend .row', { hasText: name })
        .locator('.swatch')
        .evaluate((swatch) => swatch.style.background);
    const atMiddle = async () => (await readColumn(page, 'Regions of the heap', 0.5))[0][0];
    expect((await after('', '.legend .row'))[0]).toBe('Position|4.01 kB');
    const [color, middle] = [await colorOf('Position'), await atMiddle()];
    const fill = 'for (let eid = 1; eid <= 250; eid++) fixture.addComponent(world, eid, Unused)';
    expect((await after(fill, '.legend .row')).slice(0, 2)).toEqual(['Unused|1.00 MB', 'Position|4.01 kB']);
    expect(await page.locator('.in-use').textContent()).toBe('1.01 MB in use, of 20.0 MB');
    expect(await colorOf('Position')).toBe(color);
    expect(await atMiddle()).not.toBe(middle);
  });

  it('says how much of the JS heap was never touched, which does not come back', async () => {
    const { page } = await mount('', { realTime: true });
    const untouched = () => page.locator('.untouched').textContent();
    expect(await untouched()).toBe('20.0 MB of it is budget never touched');
    await page.evaluate(`
      for (let eid = 1; eid <= 500; eid++) fixture.addComponent(world, eid, Unused);
      for (let eid = 1; eid <= 500; eid++) fixture.removeEntity(world, eid);
      overlay.paused = true;`);
    expect(await untouched()).toBe('18.0 MB of it is budget never touched');
  });

  it('writes a count of one in the singular', async () => {
    const page = await open({ realTime: true });
    await page.evaluate(`
      var usedJSHeapSize = 5_000_001;
      Object.defineProperty(performance, 'memory', { get: () => ({ usedJSHeapSize, totalJSHeapSize: 9_000_001 }) });
      const { profiler, frame } = fixture.manualProfiler();
      const memory = fixture.createMemory(fixture.createWorld(), { entities: 10 });
      new fixture.PoolAllocator(memory.heap, { chunkBytes: 8, chunks: 4 }).allocate(8);
      frame(1, 1);
      fixture.mountOverlay({ profiler, memory });
      setTimeout(() => (usedJSHeapSize -= 1000), 500);`);
    const counts = () => page.locator('.frame-count, .collections, .block-count').allTextContents();
    await expect.poll(counts, { timeout: 20_000 }).toEqual(['1 frame', '1 collection seen', '0 blocks', '1 block']);
  });
});
