import { query, type Memory } from 'stillheap/bitecs';
import { createInput, Frame, type Game, type GameOptions, type Input } from '../game.js';
import { spawnOpening, spawnReinforcements } from '../shared/drones.js';
import { fade, leaveTrails } from '../shared/effects.js';
import { move, steer } from '../shared/motion.js';
import { finishStep, fireGuns, flyShip, startMatch } from '../shared/ship.js';
import { createArena, type Arena } from './arena.js';
import {
  applyHits,
  carryTurrets,
  collide,
  expire,
  followRoutes,
  guideMissiles,
  runBosses,
  runTurrets,
  spawnDrone,
} from './systems.js';

function step(arena: Arena, input: Input): void {
  const { world, terms } = arena;
  fireGuns(arena, input);
  flyShip(arena, input);
  runBosses(arena);
  runTurrets(arena);
  guideMissiles(arena);
  spawnReinforcements(arena, query(world, terms.drones), spawnDrone);
  followRoutes(arena);
  collide(arena);
  applyHits(arena);
  expire(arena);
  leaveTrails(arena, query(world, terms.drones), query(world, terms.bodies).length);
  finishStep(arena);
  steer(arena, query(world, terms.pilots));
  fade(arena, query(world, terms.effects));
  move(arena, query(world, terms.bodies));
  carryTurrets(arena);
  arena.memory.endFrame();
}

export function createStillheapGame<Texture>(
  options: GameOptions<Texture>,
): Game<Texture> & { readonly memory: Memory } {
  const arena = createArena(options);
  const { world, memory, terms, textures, Skin } = arena;
  startMatch(arena, options.seed);
  Skin.texture.set(arena.ship, arena.skins[Frame.ship]);
  spawnOpening(arena, spawnDrone);
  step(arena, createInput());
  return {
    state: arena,
    memory,
    step: (input) => step(arena, input),
    drones: () => query(world, terms.drones),
    effects: () => query(world, terms.effects),
    leaders: () => query(world, terms.leaders),
    turrets: () => query(world, terms.turrets),
    textureOf: (eid) => textures.get(Skin.texture.get(eid)),
    dispose() {
      memory.dispose();
      textures.dispose();
    },
  };
}
