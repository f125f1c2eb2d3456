import { describe, expect, it } from 'vitest';
import { noBrowser } from '../support/browser.js';
import { usePages } from './pages.js';

const HOSTILE_STYLES = `
  html { font-size: 40px; direction: rtl; --bar: red; }
  body { letter-spacing: 5px; text-transform: uppercase; visibility: hidden; line-height: 3; }
  body *, .panel, .row, canvas, button { color: red !important; margin: 30px !important; opacity: 0.3 !important; display: none !important; zoom: 2 !important; }
  body *::before { content: 'page' !important; visibility: visible; }`;

describe.skipIf(noBrowser)('the overlay and its page', () => {
  const open = usePages();

  it('is tested under a CSP that does refuse inline styles', async () => {
    const page = await open();
    page.removeAllListeners('console');
    await page.evaluate(
      `void document.head.appendChild(document.createElement('style')).append('body { margin: 1px }')`,
    );
    expect(await page.evaluate('getComputedStyle(document.body).margin')).toBe('8px');
  });

  it('shows hostile names as text, and keeps its width', async () => {
    const page = await open();
    const name = `"><img src=x onerror=alert(1)></style>&amp;\u202e${'W'.repeat(300)}`;
    await page.evaluate(`
      const name = ${JSON.stringify(name)};
      const { profiler, frame, section } = fixture.manualProfiler();
      const memory = fixture.createMemory(fixture.createWorld(), { entities: 10 });
      const table = new fixture.HandleTable({ name, capacity: 1 });
      const Hostile = memory.component(name, { [name]: fixture.handle(table) }, { capacity: 1 });
      new fixture.TlsfAllocator(memory.heap, { name, bytes: 4096 });
      frame(1, 1, () => section(name, 1));
      fixture.mountOverlay({ profiler, memory }).entity = memory.archetype(Hostile).spawn();`);
    const names = await page.locator('.name').allTextContents();
    // A section, three budgets, two entries of the legend, a block map, a count, and an entity's component and field.
    expect(names.filter((each) => each === name)).toHaveLength(10);
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.locator('.body').evaluate((body) => body.scrollWidth)).toBe(300);
  });

  it("looks the same under the page's styles", async () => {
    const page = await open();
    await page.evaluate(`
      const game = fixture.createGame();
      for (let count = 0; count < 50; count++) game.frame();
      void fixture.mountOverlay(game);`);
    const before = await page.screenshot();
    await page.evaluate((styles) => {
      document.adoptedStyleSheets = [new CSSStyleSheet()];
      document.adoptedStyleSheets[0].replaceSync(styles);
    }, HOSTILE_STYLES);
    expect(await page.evaluate('getComputedStyle(document.body).letterSpacing')).toBe('5px');
    expect((await page.screenshot()).equals(before)).toBe(true);
  });

  it("changes neither the page's styles nor its layout", async () => {
    const page = await open();
    await page.evaluate(`
      Object.assign(document.body.style, { display: 'flex', gap: '20px', justifyContent: 'center' });
      for (const tag of ['header', 'section', 'button', 'canvas']) {
        document.body.appendChild(document.createElement(tag)).className = 'panel row budget';
      }`);
    const describePage = () =>
      page.evaluate(() =>
        [...document.querySelectorAll('html, body, .panel')].map((element) => {
          const style = getComputedStyle(element);
          return [element.getBoundingClientRect().toJSON(), [...style].map((name) => style.getPropertyValue(name))];
        }),
      );
    const before = await describePage();
    await page.evaluate('void fixture.mountOverlay()');
    expect(await describePage()).toEqual(before);
  });

  it.each([
    { width: 320, height: 568 },
    { width: 667, height: 375 },
  ])('starts collapsed on a phone of $width by $height, and fits when a tap opens it', async (viewport) => {
    const page = await open({ viewport, deviceScaleFactor: 2.625, isMobile: true, hasTouch: true });
    await page.evaluate(`var overlay = fixture.mountOverlay({ ...fixture.createGame(), corner: 'bottom-right' })`);
    expect(await page.locator('.body').isVisible()).toBe(false);
    await page.getByLabel('Collapse').tap();
    const { x, y, width, height } = (await page.locator('.panel').boundingBox())!;
    expect(Math.min(x, y, viewport.width - x - width, viewport.height - y - height)).toBeGreaterThan(7);
    const lefts = await page
      .locator('section')
      .evaluateAll((sections) => sections.map((each) => each.getBoundingClientRect().x));
    expect(new Set(lefts).size, 'columns').toBe(viewport.width > viewport.height ? 2 : 1);
    expect(await page.locator('.body').evaluate((body) => body.scrollWidth)).toBe(width);
    await page.locator('.blocks').scrollIntoViewIfNeeded();
    expect((await page.locator('.blocks').boundingBox())!.y).toBeLessThan(viewport.height);
    await page.getByLabel('Collapse').tap();
    expect(await page.evaluate('overlay.collapsed')).toBe(true);
    expect(await page.evaluate('fixture.mountOverlay({ collapsed: false }).collapsed')).toBe(false);
  });
});
