import { expect, test } from 'vitest';
import { DEFAULTS, readSettings, writeSettings } from '../../demo/settings.js';

test('good values are read, and written back the same', () => {
  const settings = { mode: 'plain', entities: 5000, budget: 80, seed: 0 } as const;
  expect(readSettings(`?${writeSettings(settings)}`)).toEqual({ settings, notes: [] });
  expect(readSettings('')).toEqual({ settings: DEFAULTS, notes: [] });
  expect(writeSettings(DEFAULTS)).toBe('');
});

test.each([
  ['many', 20_000],
  ['', 20_000],
  ['NaN', 20_000],
  ['<b>', 20_000],
  ['0', 1000],
  ['-5', 1000],
  ['1e9', 100_000],
  ['Infinity', 100_000],
  ['2500.6', 2501],
])('entities=%s gives %d and a note', (text, entities) => {
  expect(readSettings(`?entities=${text}`)).toEqual({
    settings: { ...DEFAULTS, entities },
    notes: [`entities must be a whole number from 1000 to 100000: using ${entities}.`],
  });
});

test('an unknown mode gives stillheap and a note', () => {
  expect(readSettings('?mode=fast')).toEqual({
    settings: DEFAULTS,
    notes: [expect.stringContaining('stillheap or plain')],
  });
});
