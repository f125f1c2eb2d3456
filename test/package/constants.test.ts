import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { inlineConstants } from '../../scripts/packaging/constants.js';
import { createFolder, removeFolder, writeFiles } from './workspace.js';

const LAYOUT = `
  export const BACK = -2, WORDS = 1 << 2, BYTES = WORDS * 4 + BACK;
  export const LAYOUT = { BACK, LAST: WORDS - 1, TEXT: 'text' };
  export const STATE = { count: 1 };
  STATE.count++;
  export let LEVEL = 1;
  LEVEL++;
  export const twice = (value) => value * 2;`;
const IMPORTS = `
  import * as all from './layout.js';
  import { BACK, BYTES as SIZE, LAYOUT, LEVEL, STATE } from './layout.js';`;

/** Gives what a module exports, and its text. */
async function load(code: string, isInlined: boolean) {
  const folder = createFolder();
  onTestFinished(() => removeFolder(folder));
  writeFiles(folder, { 'package.json': { type: 'module' }, 'layout.js': LAYOUT, 'main.js': IMPORTS + code });
  if (isInlined) inlineConstants(folder);
  const main = join(folder, 'main.js');
  return { exported: { ...(await import(pathToFileURL(main).href)) }, text: readFileSync(main, 'utf8') };
}

test.each([
  ['an import', 'export const a = [SIZE];', '[14 /* SIZE */]'],
  ['a negative number', 'export const a = [1-BACK, BACK ** 2];', '1-(-2)'],
  ['a receiver', 'export const a = SIZE.toFixed(1);', '(14)'],
  ['a shorthand', 'export const a = { SIZE };', '{ SIZE: 14 }'],
  ['a key', 'export const a = { SIZE: 1, [SIZE]: 2, b: { SIZE: 3 }.SIZE };', '{ SIZE: 1, [14'],
  ['a default', 'const f = ({ b = SIZE }) => b; export const a = f({});', 'b = 14'],
  ['a table', 'const { LAST: END, TEXT } = LAYOUT; export const a = [END, TEXT];', '[3 /* END */, TEXT]'],
  ['a namespace', 'const { WORDS, twice } = all; export const a = twice(WORDS);', 'WORDS = 4, twice = all.twice'],
  ['an export', 'const OWN = SIZE + 1; export { OWN, SIZE };', 'OWN = 15'],
  ['a parameter that hides one', 'export const a = [1].map((SIZE) => SIZE);', '=> SIZE'],
  [
    'a local that hides one',
    'export const a = [{ b: 1 }].map((c) => { const { b: SIZE } = c; return SIZE; });',
    'n SIZE',
  ],
  ['what changes', 'const COUNT = STATE.count; export const a = [COUNT, LEVEL];', '[COUNT, LEVEL]'],
])('writing out constants keeps the meaning of %s', async (_, code, written) => {
  const { exported, text } = await load(code, true);
  expect(exported).toEqual((await load(code, false)).exported);
  expect(text).toContain(written);
});
