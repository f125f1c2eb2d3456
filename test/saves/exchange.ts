import fc from 'fast-check';
import { expect } from 'vitest';
import { receive, send } from './game.js';
import type { Call } from './peer.js';

/** Saves go both ways between this process and a peer. Each is followed by 300 frames of equal checksums. */
export async function expectAgreement(ask: (json: string) => Promise<string> | string, numRuns: number) {
  const call = async (...request: Call) => JSON.parse(await ask(JSON.stringify(request)));
  const frames = fc.integer({ min: 0, max: 300 });
  const agrees = fc.asyncProperty(fc.nat(), frames, fc.nat(), frames, async (seed, played, otherSeed, otherPlayed) => {
    const ours = send(seed, played);
    expect(await call('receive', ours.bytes, otherSeed, otherPlayed)).toEqual(ours.future);
    const theirs = await call('send', otherSeed, otherPlayed);
    expect(receive(theirs.bytes, seed, played)).toEqual(theirs.future);
    expect(theirs.bytes, 'the same play gives the same bytes').toEqual(send(otherSeed, otherPlayed, 0).bytes);
  });
  await fc.assert(agrees, { numRuns: Number(process.env.RUNS ?? numRuns), endOnFailure: true });
}
