import type { Page } from 'playwright-core';
import { expect } from 'vitest';

declare const fixture: typeof import('./effects.fixture.js');

/** `page` has run effects.fixture.ts. Each effect must match Sprites, and must have changed the picture. */
export async function expectEffectsToMatch(page: Page) {
  const cases = await page.evaluate(() => fixture.compareEffects());
  expect(cases.filter(({ fromSprites }) => fromSprites > 0)).toEqual([]);
  expect(cases.filter(({ fromBare }) => fromBare < 100).map(({ name }) => name)).toEqual([
    'nothing on the layer',
    'nothing on the parent',
  ]);
}
