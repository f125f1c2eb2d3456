import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { expectNoGarbageInPage, noBrowser, openFixture } from '../support/browser.js';
import { expectEffectsToMatch } from './effects.js';

declare const fixture: typeof import('./fixture.js');
const entry = fileURLToPath(new URL('fixture.ts', import.meta.url));

describe.skipIf(noBrowser)('sprites in Chromium', () => {
  test('the pixels follow the world as it grows and shrinks', async () => {
    const page = await openFixture(entry);
    const pictures = await page.evaluate(async () => {
      const { draw, dots, add, remove } = await fixture.drawnScene();
      const seen = [draw()];
      const few = [add(5, 0), add(15, 1), add(25, 2, 0x0000ff)];
      seen.push(draw());
      remove(few[0]);
      const many = Array.from({ length: 40 }, () => add(35, 2));
      seen.push(draw());
      many.forEach(remove);
      seen.push(draw());
      return [...seen, ...[[3, 1, 0], [2], [1, 2], [0, 1, 2, 3]].map((entities) => draw(dots, entities))];
    });
    const [none, red, green, blue, white] = ['0,0,0', '255,0,0', '0,255,0', '0,0,255', '255,255,255'];
    expect(pictures).toEqual([
      [none, none, none, none],
      [red, green, blue, none],
      [none, green, blue, white],
      [none, green, blue, none],
      [red, red, none, red],
      [none, none, red, none],
      [none, red, red, none],
      [red, red, red, red],
    ]);
  });

  test('filters and masks give the pixels that they give on Sprites', async () => {
    await expectEffectsToMatch(await openFixture(fileURLToPath(new URL('effects.fixture.ts', import.meta.url))));
  });

  test('a swinging population makes no garbage, and nor do sorted layers', async () => {
    const page = await openFixture(entry);
    await expectNoGarbageInPage(page, 'fixture.churn()');
    await expectNoGarbageInPage(page, 'fixture.sorted()');
  });
});
