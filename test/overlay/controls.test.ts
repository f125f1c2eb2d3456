import { UsageError } from 'stillheap';
import { mountOverlay } from 'stillheap/overlay';
import { describe, expect, it } from 'vitest';
import { noBrowser } from '../support/browser.js';
import { readRows, usePages } from './pages.js';

it('can be imported without a DOM, and says that it needs one', () => {
  expect(() => mountOverlay()).toThrow(UsageError);
  expect(() => mountOverlay()).toThrow(/needs a DOM/);
});

describe.skipIf(noBrowser)("the overlay's controls", () => {
  const open = usePages();

  async function mount(options = '') {
    const page = await open();
    await page.evaluate(`
      var { profiler, frame } = fixture.manualProfiler();
      var draws = fixture.countDraws();
      var overlay = fixture.mountOverlay({ profiler, ${options} });
      setInterval(() => { for (let count = 0; count < 30; count++) frame(0.1, 0.233); }, 10);`);
    const drawsInASecond = async () => {
      await page.evaluate(`draws['Frame times'] = 0`);
      await page.clock.runFor(1000);
      return page.evaluate(`draws['Frame times']`);
    };
    return { page, drawsInASecond };
  }

  it('draws 3,000 frames a few times, never while hidden, and counts them all', async () => {
    const { page, drawsInASecond } = await mount();
    expect(await drawsInASecond()).toBe(3);
    await page.evaluate('overlay.visible = false');
    expect(await drawsInASecond()).toBe(0);
    await page.evaluate('overlay.visible = true; fixture.setTabHidden(true)');
    expect(await drawsInASecond()).toBe(0);
    await page.evaluate('fixture.setTabHidden(false)');
    expect(await page.evaluate('profiler.stats().frameCount')).toBe(9000);
    expect(await page.locator('.frame-count').textContent()).toBe('9.00k frames');
    expect(await drawsInASecond()).toBe(3);
  });

  it('keeps even a short visit to another tab out of the intervals', async () => {
    const { page } = await mount();
    await page.evaluate(
      'frame(1, 400); fixture.setTabHidden(true); fixture.setTabHidden(false); frame(1, 15); frame(1)',
    );
    expect(await page.evaluate('profiler.stats().interval.allTimeMaxMs')).toBe(16);
  });

  it('collapses to a live headline, and pauses', async () => {
    const { page, drawsInASecond } = await mount('collapsed: true');
    expect(await drawsInASecond()).toBe(0);
    expect(await page.locator('.rate').textContent()).toBe('3.00k fps');
    expect(await page.locator('.body').isVisible()).toBe(false);
    await page.getByLabel('Pause').click();
    await page.getByLabel('Collapse').click();
    expect(await page.evaluate('[overlay.paused, overlay.collapsed]')).toEqual([true, false]);
    expect(await drawsInASecond()).toBe(0);
    expect(await page.locator('.frame-count').innerText()).toBe('3.00k frames');
    await page.getByLabel('Pause').click();
    expect(await page.locator('.frame-count').innerText()).toBe('6.00k frames');
  });

  it('toggles by key, but not while the player types', async () => {
    const { page } = await mount();
    const shownAfter = async (key: string) => {
      await page.keyboard.press(key);
      return page.locator('.panel').isVisible();
    };
    expect([await shownAfter('`'), await shownAfter('Control+`'), await shownAfter('`')]).toEqual([false, false, true]);
    await page.evaluate(`document.body.appendChild(document.createElement('input')).focus()`);
    expect(await shownAfter('`')).toBe(true);
    await page.evaluate(
      `document.activeElement.blur(); overlay.remove(); void fixture.mountOverlay({ toggleKey: 'F2' })`,
    );
    expect([await shownAfter('`'), await shownAfter('F2')]).toEqual([true, false]);
  });

  it('keeps its clicks from the game, and leaves the space bar to it', async () => {
    const { page } = await mount();
    await page.evaluate(`var presses = 0; addEventListener('pointerdown', () => presses++)`);
    await page.getByLabel('Collapse').click();
    await page.keyboard.press('Space');
    await page.mouse.click(600, 300);
    expect(await page.evaluate('[presses, overlay.collapsed]')).toEqual([1, true]);
  });

  it('watches other sources in place of the first', async () => {
    const { page } = await mount();
    await page.evaluate(`overlay.watch({ memory: fixture.createMemory(fixture.createWorld(), { entities: 7 }) })`);
    expect((await readRows(page, '.budget'))[0]).toBe('entities|0|0|7');
    expect(await page.evaluate('profiler.listeners.length')).toBe(0);
    await page.evaluate('overlay.watch({ profiler })');
    expect(await page.locator('.budget').count()).toBe(0);
  });

  it('leaves nothing behind when removed', async () => {
    const { page, drawsInASecond } = await mount();
    await page.evaluate(`
      overlay.remove();
      overlay.remove();
      overlay.watch({ profiler });
      overlay.visible = false;
      overlay.visible = true;
      fixture.mountOverlay().remove();
      fixture.setTabHidden(false);
      var requests = 0;
      requestAnimationFrame = () => requests++;`);
    expect(await drawsInASecond()).toBe(0);
    expect(await page.evaluate('[document.body.children.length, profiler.listeners.length, requests]')).toEqual([
      1, 0, 0,
    ]);
  });

  it('refuses bad options with nothing mounted', async () => {
    const page = await open();
    const bad = [
      { corner: 'middle' },
      { profiler: {} },
      { memory: {} },
      { inspect: {} },
      { parent: '#game' },
      { toggleKey: 1 },
      { collapsed: 'false' },
      { refreshHz: 0 },
      { refreshHz: 100_001 },
    ];
    for (const options of bad) {
      const mounting = page.evaluate(`fixture.mountOverlay(${JSON.stringify(options)})`);
      await expect(mounting).rejects.toThrow(`mountOverlay: ${Object.keys(options)[0]} must be`);
    }
    expect(await page.locator('stillheap-overlay').count()).toBe(0);
  });

  it('refuses a misspelt option or source', async () => {
    const { page } = await mount();
    await expect(page.evaluate('fixture.mountOverlay({ colapsed: true })')).rejects.toThrow('has no option colapsed');
    await expect(page.evaluate('overlay.watch({ profile: profiler })')).rejects.toThrow('has no option profile');
    expect(await page.locator('stillheap-overlay').count()).toBe(1);
  });
});
