import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { Frame } from '../../demo/game/game.js';

const framesIn = (folder) => JSON.parse(readFileSync(join(folder, 'atlas.json'), 'utf8')).frames;

function pixelsIn(folder) {
  const png = readFileSync(join(folder, 'atlas.png'));
  return inflateSync(png.subarray(png.indexOf('IDAT') + 4));
}

test('the atlas is what its script draws, and has the frames that the game names', () => {
  const folder = mkdtempSync(join(tmpdir(), 'stillheap-atlas-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  execFileSync(process.execPath, ['assets/draw-atlas.js', folder]);
  const [drawn, kept] = [pixelsIn(folder), pixelsIn('assets')];
  expect(drawn.length).toBe(kept.length);
  // Engines may round a sine differently.
  expect(drawn.findIndex((byte, index) => Math.abs(byte - kept[index]) > 1)).toBe(-1);
  expect(framesIn('assets')).toEqual(framesIn(folder));
  expect(Object.keys(framesIn('assets'))).toEqual(Object.keys(Frame));
});
