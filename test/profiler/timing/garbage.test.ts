import { fileURLToPath } from 'node:url';
import { measureGarbage } from 'stillheap/testing';
import { describe, expect, it } from 'vitest';
import { expectNoGarbageInPage, noBrowser, openFixture, sampleAllocations } from '../../support/browser.js';
import { expectNoGarbage } from '../../support/garbage.js';
import { READINGS_PER_FRAME, recording } from './recording.fixture.js';

describe('in Node', () => {
  it('records with no garbage of its own', () => expectNoGarbage(recording()));

  it('makes at most 16 B for each reading of the real clock', async () => {
    expect((await measureGarbage(recording(true))) / READINGS_PER_FRAME).toBeLessThan(16.1);
  });
});

describe.skipIf(noBrowser)('in Chromium', () => {
  const fixture = fileURLToPath(new URL('recording.fixture.ts', import.meta.url));

  it('records with no garbage of its own', async () => {
    await expectNoGarbageInPage(await openFixture(fixture), 'fixture.recording()');
  });

  it('makes at most 12 B for each reading of the real clock', async () => {
    const page = await openFixture(fixture);
    await page.evaluate(`{
      const step = fixture.recording(true);
      globalThis.record = function record(frames) { while (frames-- > 0) step(); };
    }`);
    const bytesPerReading = async () => {
      await page.evaluate('record(10000)');
      const found = await sampleAllocations(page, () => page.evaluate('record(2000)'));
      const bytes = found.reduce((sum, each) => sum + (each.stack.includes('record') ? each.bytes : 0), 0);
      return bytes / 2000 / READINGS_PER_FRAME;
    };
    // The profile is a sample, good to a few percent.
    await expect.poll(bytesPerReading, { timeout: 30_000 }).toBeLessThan(13);
  });
});
