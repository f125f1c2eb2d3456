// Takes the place of test/support/garbage.ts and browser.ts. Firefox has no way to count a page's allocations.
import { TestRunner } from 'vitest';

const skip = async () => TestRunner.getCurrentTest()?.context.skip('needs V8');

export const noBrowser = true;
export { skip as expectNoGarbage, skip as expectNoGarbageInPage, skip as measureGarbage, skip as openFixture };
