import { entityRef, f32, handle, HandleTable, i16, i32, smallVector, SpatialGrid, u16, u32, u8 } from 'stillheap';
import { addEntity, createMemory, createRelation, createWorld, Not, rowOf } from 'stillheap/bitecs';
import type { GameOptions } from '../game.js';
import { MAX_BOLTS, MAX_BOSSES, tune, TURRETS_PER_BOSS } from '../shared/tuning.js';

export type Arena = Omit<ReturnType<typeof createArena>, 'textures'>;

/** Declares every budget and component. Nothing is allocated after this. */
export function createArena<Texture>(options: GameOptions<Texture>) {
  const tuning = tune(options.population, options.aspect);
  const hostiles = tuning.drones + MAX_BOLTS;
  const routes = tuning.drones + (tuning.drones >> 2);
  const world = createWorld();
  // The grid, a list of every drone, and the hits of 512 shots. A growing list leaves its old blocks behind.
  const frameBytes = SpatialGrid.bytesFor(hostiles) + (tuning.drones + 512 * tuning.pierce) * 16;
  const spillBytes = options.population * 24;
  const memory = createMemory(world, {
    entities: options.budget,
    edges: MAX_BOSSES * TURRETS_PER_BOSS * 2,
    frameBytes,
    spillBytes,
    // With room for the components below, whose sizes are in `memory.report().regions`.
    heapBytes: frameBytes + spillBytes + options.budget * 160 + routes * 32 + 65_536,
  });
  const textures = new HandleTable<Texture>({ name: 'Textures', capacity: 32 });

  const Body = memory.component('Body', { x: i32, y: i32, heading: u16, speed: i16, radius: i16 });
  const Look = memory.component('Look', { rotation: f32, scale: f32, alpha: f32, tint: u32, frame: u8 });
  const Skin = memory.component('Skin', { texture: handle(textures) });
  const Pilot = memory.component('Pilot', { x: i16, y: i16, turn: i16 });
  const Life = memory.component('Life', { ticks: i16, growth: i16, drag: u8 });
  const Hostile = memory.component('Hostile', { sting: i16 });
  const Striker = memory.component('Striker', { pierce: i16 });
  const Leader = memory.component('Leader', {});
  const Drone = memory.component('Drone', { hunts: u8 });
  // Four waypoints fit in the row. The one flock that has five spills. Wide rows that half the entities have are pooled.
  const Route = memory.component('Route', { points: smallVector(i16, 8) }, { capacity: routes });
  const Homing = memory.component('Homing', { target: entityRef });
  const Hit = memory.component('Hit', { by: smallVector(i32, 2) }, { lifetime: 'frame' });
  const Boss = memory.component('Boss', { health: i16, aim: u16 }, { capacity: MAX_BOSSES * 2 });
  const Turret = memory.component('Turret', { mount: u8, health: i16 });
  const ChildOf = createRelation({ exclusive: true, autoRemoveSubject: true });
  // Only the ship has it.
  const Match = memory.component(
    'Match',
    { tick: i32, random: i32, score: i32, shield: i32, charge: i32, shake: i32, bossHealth: i32, dropped: i32 },
    { capacity: 1 },
  );
  const ship = addEntity(world, Body, Look, Skin, Pilot, Striker, Leader, Match);

  return {
    world,
    memory,
    textures,
    skins: options.textures.map((texture) => textures.create(texture)),
    tuning,
    grid: new SpatialGrid(memory.frame, { cellSize: 400, capacity: hostiles }),
    ship,
    match: rowOf(Match, ship),
    Body,
    Look,
    Skin,
    Pilot,
    Life,
    Hostile,
    Striker,
    Drone,
    Route,
    Homing,
    Hit,
    Boss,
    Turret,
    ChildOf,
    Match,
    spawners: {
      drone: memory.archetype(Body, Look, Skin, Pilot, Hostile, Drone, Route),
      boss: memory.archetype(Body, Look, Skin, Pilot, Hostile, Leader, Boss),
      turret: memory.archetype(Body, Look, Skin, Pilot, Hostile, Turret),
      shot: memory.archetype(Body, Look, Life, Striker),
      missile: memory.archetype(Body, Look, Life, Striker, Pilot, Homing),
      bolt: memory.archetype(Body, Look, Life, Hostile),
      spark: memory.archetype(Body, Look, Life),
    },
    // Made once: an array literal inside a frame would be garbage.
    terms: {
      bodies: [Body],
      pilots: [Pilot],
      effects: [Life],
      hostiles: [Hostile, Not(Boss), Not(Turret)],
      strikers: [Striker],
      leaders: [Leader],
      drones: [Drone],
      missiles: [Homing],
      bosses: [Boss],
      turrets: [Turret],
      victims: [Hit],
    },
  };
}
