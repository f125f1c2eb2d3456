import { fileURLToPath } from 'node:url';
import { test } from 'vitest';
import { expectNoGarbageInPage, noBrowser, openFixture } from '../support/browser.js';
import { expectNoGarbage } from '../support/garbage.js';
import { saving } from './loops.js';

test('serializeInto makes no garbage', () => expectNoGarbage(saving()));

test.skipIf(noBrowser)('nor does it in Chromium', async () => {
  await expectNoGarbageInPage(
    await openFixture(fileURLToPath(new URL('loops.ts', import.meta.url))),
    'fixture.saving()',
  );
});
