import { expect, test } from 'vitest';
import { root, run } from './workspace.js';

test('the adopting example builds with the plugin inside a clone, where stillheap is not installed', async () => {
  const output = await run(root, process.execPath, ['examples/adopting/measure.js', '--json', 'plugin']);
  expect(JSON.parse(output)).toMatchObject({ step: 'plugin', checksum: expect.any(Number) });
});
