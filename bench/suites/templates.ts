import { bool, f32, fixedString, smallVector, u16, u32, u8 } from 'stillheap';
import { cloneEntity, createMemory, createWorld, removeEntity } from 'stillheap/bitecs';
import type { Step, Suite } from '../suite.js';

const COUNT = 1000;
const LOOT = [3, 4, 9];

function createScene() {
  const world = createWorld();
  const memory = createMemory(world, { entities: COUNT + 1 });
  const Sprite = memory.component('Sprite', { x: f32, y: f32, scale: f32, tint: u32, frame: u8 });
  const Enemy = memory.component('Enemy', { health: f32, speed: f32, bounty: u16, canFly: bool });
  const Extra = memory.component('Extra', { name: fixedString(16), loot: smallVector(u16, 4) });
  const eids = new Int32Array(COUNT);
  const repeat =
    (spawn: () => number): Step =>
    () => {
      for (let index = 0; index < COUNT; index++) eids[index] = spawn();
      const sum = Enemy.speed[eids[0]] + Enemy.bounty[eids[1]] + Sprite.tint[eids[2]];
      for (let index = 0; index < COUNT; index++) removeEntity(world, eids[index]);
      return sum | 0;
    };
  return { world, memory, Sprite, Enemy, Extra, repeat };
}

function byHand(hasExtra: boolean): Step {
  const { memory, Sprite, Enemy, Extra, repeat } = createScene();
  const kind = hasExtra ? memory.archetype(Sprite, Enemy, Extra) : memory.archetype(Sprite, Enemy);
  return repeat(() => {
    const eid = kind.spawn();
    Sprite.scale[eid] = 1.25;
    Sprite.tint[eid] = 0xff8080;
    Sprite.frame[eid] = 4;
    Enemy.health[eid] = 22.5;
    Enemy.speed[eid] = 1.5;
    Enemy.bounty[eid] = 5;
    Enemy.canFly[eid] = 1;
    if (hasExtra) {
      Extra.name.set(eid, 'Imp king');
      Extra.loot.copyFrom(eid, LOOT);
    }
    return eid;
  });
}

function byTemplate(hasExtra: boolean, isCloned: boolean): Step {
  const { world, memory, Sprite, Enemy, Extra, repeat } = createScene();
  const numbers = memory
    .archetype()
    .with(Sprite, { scale: 1.25, tint: 0xff8080, frame: 4 })
    .with(Enemy, { health: 22.5, speed: 1.5, bounty: 5, canFly: true });
  const kind = hasExtra ? numbers.with(Extra, { name: 'Imp king', loot: LOOT }) : numbers;
  if (!isCloned) return repeat(() => kind.spawn());
  const original = kind.spawn();
  return repeat(() => cloneEntity(world, original));
}

export const suites: readonly Suite[] = [false, true].map((hasExtra) => ({
  name: hasExtra ? 'templates-lists' : 'templates-numbers',
  title: `Spawn and remove an enemy with seven numbers${hasExtra ? ', a name and a list' : ''}`,
  operations: COUNT,
  baseline: 'spawn, then write by hand',
  sameResult: true,
  // The two differ by a few writes, which is less than one process differs from the next.
  rounds: 7,
  contenders: {
    'archetype.with': () => byTemplate(hasExtra, false),
    'spawn, then write by hand': () => byHand(hasExtra),
    cloneEntity: () => byTemplate(hasExtra, true),
  },
}));
