// Takes the place of test/support/garbage.ts and browser.ts. Firefox has no way to count a page's allocations.
import { TestRunner } from 'vitest';

const skip = async () => TestRunner.getCurrentTest()?.context.skip('needs V8');

export const noBrowser = true;
export const WARM_UP_MS = 0;
/** Its script is for a Node worker, and starting that skips the test. */
export const bundle = async () => '';
export { skip as expectNoGarbage, skip as expectNoGarbageInPage, skip as measureGarbage, skip as openFixture };
