import { fileURLToPath } from 'node:url';
import { describe, test } from 'vitest';
import { expectNoGarbageInPage, noBrowser, openFixture } from './browser.js';
import { expectNoGarbage } from './garbage.js';

/** Tests, in Node and in Chromium, that the step which each export of the module at `url` returns makes no garbage. */
export function testLoops(loops: Record<string, () => () => unknown>, url: URL) {
  describe.for(['in Node', 'in Chromium'])('%s', (engine) => {
    test.skipIf(noBrowser && engine !== 'in Node').each(Object.keys(loops))('%s makes no garbage', async (name) => {
      if (engine === 'in Node') await expectNoGarbage(loops[name]());
      else await expectNoGarbageInPage(await openFixture(fileURLToPath(url)), `fixture.${name}()`, 40);
    });
  });
}
