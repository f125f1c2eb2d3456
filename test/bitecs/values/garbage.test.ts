import { fileURLToPath } from 'node:url';
import { describe, test } from 'vitest';
import { expectNoGarbageInPage, noBrowser, openFixture } from '../../support/browser.js';
import { expectNoGarbage } from '../../support/garbage.js';
import * as loops from './loops.js';

const makers = { ...loops };
const names = Object.keys(makers);

describe('in Node', () => {
  test.each(names)('%s makes no garbage', (name) => expectNoGarbage(makers[name]()));
});

describe.skipIf(noBrowser)('in Chromium', () => {
  test.each(names)('%s makes no garbage', async (name) => {
    const page = await openFixture(fileURLToPath(new URL('loops.ts', import.meta.url)));
    await expectNoGarbageInPage(page, `fixture.${name}()`, 40);
  });
});
