// Random games over the whole API at once, each beside a simple model.
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { isQuick, sized } from '../support/quick.js';
import { MUST_BE_SEEN } from './coverage.js';
import { play, STEPS } from './engine/play.js';
import { wholeApi } from './steps.js';

const GAMES = sized(30, 2);
const { GAME, SECONDS = 0 } = import.meta.env;
const lastingMs = Number(SECONDS) * 1000;

// Under `debug`, a checksum warns of queries that were first made late.
beforeAll(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));
afterAll(() => void vi.restoreAllMocks());

test(
  'every call gives the answer of the model, and every block has one owner',
  { timeout: lastingMs + 300_000 },
  () => {
    const seen = new Set<string>();
    if (GAME !== undefined) return play(wholeApi, Number(GAME), seen);

    const first = (fc.readConfigureGlobal().seed ?? 1) * 1_000_000;
    const end = Date.now() + lastingMs;
    const unseen = () => (isQuick ? [] : MUST_BE_SEEN.filter((each) => !seen.has(each)));
    let count = 0;
    // Some seeds need longer to meet the rarest cases.
    while (count < GAMES || Date.now() < end || (count < 30 * GAMES && unseen().length > 0)) {
      play(wholeApi, first + count++, seen);
    }
    if (lastingMs > 0) console.log(`${count} games, ${count * STEPS} steps`);
    expect(unseen()).toEqual([]);
  },
);
