import { serializeInto } from 'stillheap/bitecs';
import { playedGame } from './game.js';

/** Saves of a world with all that can travel, into two buffers by turns, with restores between that change it. */
export function saving() {
  const game = playedGame(11, 120);
  const { memory, options } = game;
  const snapshots = [0, 1].map(() => {
    const snapshot = memory.createSnapshot();
    game.play(15);
    memory.save(snapshot);
    return snapshot;
  });
  const buffers = [new Uint8Array(1 << 14), new Uint8Array(1 << 14)];
  let turn = 0;
  return () => {
    memory.restore(snapshots[(turn ^= 1)]);
    serializeInto(memory, buffers[turn], options);
  };
}
