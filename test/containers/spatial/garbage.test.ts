import { fileURLToPath } from 'node:url';
import { describe, test } from 'vitest';
import { expectNoGarbageInPage, noBrowser, openFixture } from '../../support/browser.js';
import { expectNoGarbage } from '../../support/garbage.js';
import * as frames from './frames.fixture.js';

describe('in Node', () => {
  test.each(Object.entries(frames))('%s: no garbage', async (_, createStep) => {
    await expectNoGarbage(createStep());
  });
});

describe.skipIf(noBrowser)('in Chromium', () => {
  test('every query: no garbage', async () => {
    const page = await openFixture(fileURLToPath(new URL('frames.fixture.ts', import.meta.url)));
    for (const name of Object.keys(frames)) await expectNoGarbageInPage(page, `fixture.${name}()`, 100);
  });
});
