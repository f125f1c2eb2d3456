// One tick of the game.
import * as shared from '../shared/systems.js';
import { collide, fireTurrets } from './combat.js';
import { updateDisplay } from './display.js';
import { remember } from './history.js';
import { indexDrones } from './neighbours.js';
import { addDrone } from './spawning.js';
import { steer } from './steering.js';
import { blow } from './wind.js';
import { world } from './world.js';

export { display } from './display.js';
export { rewind } from './history.js';
export { world };

export const checksum = (): number => shared.checksumOf(world);

export function step(): void {
  shared.spawnDrones(world, addDrone);
  shared.buildTurrets(world);
  shared.move(world);
  indexDrones();
  blow();
  steer();
  fireTurrets();
  collide();
  shared.removeTheDead(world);
  updateDisplay();
  remember();
  world.tick++;
}

shared.launchCarriers(world);
