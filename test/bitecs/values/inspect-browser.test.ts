import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { noBrowser, openFixture } from '../../support/browser.js';

test.skipIf(noBrowser)("Chromium's console shows a component by its name, and no heap in its fields", async () => {
  const page = await openFixture(fileURLToPath(new URL('../../stores/every-field.ts', import.meta.url)));
  const session = await page.context().newCDPSession(page);
  const expression = 'fixture.setUpEveryField().All';
  const { result } = await session.send('Runtime.evaluate', { expression, generatePreview: true });
  expect(result.description).toBe('All');
  expect(result.preview?.properties).toContainEqual(
    expect.objectContaining({ name: 'color', value: 'FixedArrayField' }),
  );
});
