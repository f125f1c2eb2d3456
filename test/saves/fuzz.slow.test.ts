import { expect, test } from 'vitest';
import { fuzz } from './fuzz.js';

const seconds = Number(process.env.FUZZ_SECONDS ?? 0);
const firstSeed = Number(process.env.SEED ?? 1) * 100_000;

test(
  'a damaged save is refused with the world unchanged, or leaves it sound',
  { timeout: (seconds + 120) * 1000 },
  () => {
    const deadline = Date.now() + seconds * 1000;
    const total = { unsealed: 0, refused: 0, loaded: 0, longestMs: 0 };
    for (let round = 0; round < 4 || Date.now() < deadline; round++) {
      const outcomes = fuzz(firstSeed + round, 300);
      for (const key of ['unsealed', 'refused', 'loaded'] as const) total[key] += outcomes[key];
      total.longestMs = Math.max(total.longestMs, outcomes.longestMs);
    }
    if (seconds > 0) process.stdout.write(`${JSON.stringify(total)}\n`);
    expect(Math.min(total.unsealed, total.refused, total.loaded)).toBeGreaterThan(50);
  },
);
