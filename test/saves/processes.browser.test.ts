import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished, test } from 'vitest';
import { createFolder, removeFolder, writeFiles } from '../package/workspace.js';
import { bundle, noBrowser, openFixture } from '../support/browser.js';
import { expectAgreement } from './exchange.js';

const peer = fileURLToPath(new URL('peer.ts', import.meta.url));

test('a world in another Node process plays on from a save as the sender does', async () => {
  const folder = createFolder();
  onTestFinished(() => removeFolder(folder));
  const serve = `process.stdout.write(fixture.answer(require('node:fs').readFileSync(0, 'utf8')));`;
  writeFiles(folder, { 'peer.cjs': `${await bundle(peer)};\n${serve}` });
  const ask = (input: string) =>
    execFileSync(process.execPath, [join(folder, 'peer.cjs')], { input, encoding: 'utf8' });
  await expectAgreement(ask, 2);
});

test.skipIf(noBrowser)('and so does one in Chromium', async () => {
  const page = await openFixture(peer);
  await expectAgreement((json) => page.evaluate(`fixture.answer(${JSON.stringify(json)})`), 3);
});
