// The world, its components and the kinds of thing in it. The whole game's state is in here, so a snapshot has it all.
import { bool, entityRef, f32, fixedArray, smallVector, u16, u32, u8 } from 'stillheap';
import { createMemory, createRelation, createWorld, declareEvent } from 'stillheap/bitecs';
import { FRAME } from './frames.js';

export const ENTITIES = 500;
export const world = createWorld();
export const memory = createMemory(world, { entities: ENTITIES });

export const ChildOf = createRelation({ exclusive: true, autoRemoveSubject: true });

export const Player = memory.component('Player', { gold: u32, lives: u8, hasJustLost: bool, level: entityRef });
export const Level = memory.component('Level', { number: u16, tick: u32, enemiesToCome: u16 });
export const Road = memory.component('Road', { points: smallVector(f32, 16) }); // x, y, x, y, ...
export const Sprite = memory.component(
  'Sprite',
  { x: f32, y: f32, depth: f32, rotation: f32, scale: f32, alpha: f32, tint: u32, frame: u8 },
  { defaults: { scale: 1, alpha: 1, tint: 0xffffff } },
);
export const Walker = memory.component('Walker', { road: entityRef, point: u8, speed: f32, stride: f32, look: u8 });
export const Enemy = memory.component('Enemy', { health: f32, wounds: f32, bounty: u16, height: u8 });
export const HealthBar = memory.component('HealthBar', {});
export const Plot = memory.component('Plot', {});
export const Turret = memory.component('Turret', { range: f32, reloadTicks: u8, wait: u8 });
export const Shot = memory.component('Shot', { target: entityRef, speed: f32, damage: f32 });
export const Puff = memory.component('Puff', { drift: fixedArray(f32, 2) }, { defaults: { drift: [0.15, -0.4] } });
export const Damage = declareEvent(memory, 'Damage', { amount: f32 });

export const player = memory.archetype(Player).spawn();

const enemy = memory.archetype(Sprite, Walker, Enemy);
export const slime = enemy
  .with(Walker, { speed: 0.95, look: FRAME.slime })
  .with(Enemy, { health: 22.5, bounty: 4, height: 34 });
export const imp = enemy
  .with(Walker, { speed: 1.7, look: FRAME.imp })
  .with(Enemy, { health: 14, bounty: 5, height: 46 });
export const ogre = enemy
  .with(Walker, { speed: 0.62, look: FRAME.ogre })
  .with(Enemy, { health: 95, bounty: 15, height: 66 });

const sprite = memory.archetype(Sprite);
export const tree = sprite.with(Sprite, { frame: FRAME.tree });
export const keep = sprite.with(Sprite, { frame: FRAME.keep });
export const tower = sprite.with(Sprite, { frame: FRAME.tower });
export const plot = sprite.with(Plot, {}).with(Sprite, { frame: FRAME.plot });
export const turret = sprite.with(Turret, { range: 135.5, reloadTicks: 32 }).with(Sprite, { frame: FRAME.turret });
export const shot = sprite.with(Shot, { speed: 6.5, damage: 6.25 }).with(Sprite, { frame: FRAME.shot, depth: 2000 });
export const puff = sprite.with(Puff, {}).with(Sprite, { frame: FRAME.puff });
export const healthBar = sprite.with(HealthBar, {}).with(Sprite, { depth: 1000, alpha: 0 });
export const level = memory.archetype(Level);
export const road = memory.archetype(Road);
