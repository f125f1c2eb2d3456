// Commands that end a whole world or its memory, at any moment, and those that use a memory that has been disposed.
import { addEntity, resetWorld, serialize } from 'stillheap/bitecs';
import { invoke } from '../engine/run.js';
import type { Commands, Game } from '../game.js';

function reset({ world }: Game): void {
  world.doubtChanging();
  world.forget([...world.entities.keys()]);
  world.unsubscribes.clear();
  world.era++;
  world.resetDepth++;
  world.change('resetWorld(world)', [], () => void resetWorld(world.real), {});
  world.resetDepth--;
}

/** The entities outlive their memory, and are then removed like any that are in doubt. */
function disposeMemory(game: Game): void {
  const { world, memory, shots } = game;
  game.isDisposed = true;
  world.doubtChanging();
  for (const eid of world.entities.keys()) world.doubt(eid);
  for (const shot of shots) shot.moment = undefined;
  world.change('memory.dispose()', [], () => memory.dispose(), {});
}

export const endingCommands: Commands = {
  resetWorld: [0.5, reset],
  disposeMemory: [0.3, (game) => game.run.dice.chance(0.3) && disposeMemory(game)],
};

export const disposedCommands: Commands = {
  useDisposedMemory: [
    4,
    ({ run, world, memory, shots }) => {
      // Until then the memory may still be releasing rows.
      if (world.changes.length > 0) return;
      const { Bag } = world.components;
      const [text, action] = run.dice.oneOf<[string, () => unknown]>([
        ['memory.endFrame()', () => memory.endFrame()],
        ['memory.restore(snapshot0)', () => memory.restore(shots[0]?.real)],
        ['serialize(memory)', () => serialize(memory)],
        ['addEntity(world, Bag)', () => addEntity(world.real, Bag.real)],
        ['Bag.list.push(1, 1)', () => invoke(Reflect.get(Bag.real, 'list'), 'push', 1, 1)],
      ]);
      run.call(text, action, { refused: true });
    },
  ],
};
