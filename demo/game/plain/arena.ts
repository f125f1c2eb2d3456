import { addEntity, createRelation, createWorld, Not, observe, onRemove } from 'bitecs';
import type { GameOptions } from '../game.js';
import type { Spawner } from '../shared/state.js';
import { tune } from '../shared/tuning.js';
import { Grid } from './grid.js';

export type PlainArena = ReturnType<typeof createPlainArena>;

/** The same components as a bitECS user declares them: typed arrays for numbers, JS arrays for the rest. */
export function createPlainArena<Texture>(options: GameOptions<Texture>) {
  const world = createWorld();
  const rows = options.budget + 1;
  const [u8, i16, u16] = [() => new Uint8Array(rows), () => new Int16Array(rows), () => new Uint16Array(rows)];
  const [i32, f32, one] = [() => new Int32Array(rows), () => new Float32Array(rows), () => new Int32Array(1)];
  const column = <Value>(fill: () => Value): Value[] => Array.from({ length: rows }, fill);

  const Body = { x: i32(), y: i32(), heading: u16(), speed: i16(), radius: i16() };
  const Look = { rotation: f32(), scale: f32(), alpha: f32(), tint: new Uint32Array(rows), frame: u8() };
  const Skin = { texture: column(() => options.textures[0]) };
  const Pilot = { x: i16(), y: i16(), turn: i16() };
  const Life = { ticks: i16(), growth: i16(), drag: u8() };
  const Hostile = { sting: i16() };
  const Striker = { pierce: i16() };
  const Leader = {};
  const Drone = { hunts: u8(), route: column((): number[] => []) };
  const Homing = { target: i32(), targetDeaths: i32() };
  const Hit = { by: column((): number[] => []) };
  const Boss = { health: i16(), aim: u16() };
  const Turret = { mount: u8(), health: i16() };
  const ChildOf = createRelation({ exclusive: true, autoRemoveSubject: true });
  const Match = {
    tick: one(),
    random: one(),
    score: one(),
    shield: one(),
    charge: one(),
    shake: one(),
    bossHealth: one(),
    dropped: one(),
  };
  const ship = addEntity(world, Body, Look, Skin, Pilot, Striker, Leader);

  const census = { liveCount: 1, deaths: i32() };
  // A turret that goes with its boss does not pass through `despawn`.
  observe(world, onRemove(Turret), () => census.liveCount--);
  const spawner = (...components: object[]): Spawner => ({
    trySpawn() {
      if (census.liveCount === options.budget) return 0;
      census.liveCount++;
      const eid = addEntity(world, ...components);
      Homing.target[eid] = 0;
      return eid;
    },
  });

  return {
    world,
    /** Counts the living, for the budget, and each id's deaths, to tell a target from a later holder of its id. */
    census,
    grid: new Grid(options.budget),
    skins: options.textures,
    tuning: tune(options.population, options.aspect),
    ship,
    match: 0,
    Body,
    Look,
    Skin,
    Pilot,
    Life,
    Hostile,
    Striker,
    Drone,
    Homing,
    Hit,
    Boss,
    Turret,
    ChildOf,
    Match,
    spawners: {
      drone: spawner(Body, Look, Skin, Pilot, Hostile, Drone),
      boss: spawner(Body, Look, Skin, Pilot, Hostile, Leader, Boss),
      turret: spawner(Body, Look, Skin, Pilot, Hostile, Turret),
      shot: spawner(Body, Look, Life, Striker),
      missile: spawner(Body, Look, Life, Striker, Pilot, Homing),
      bolt: spawner(Body, Look, Life, Hostile),
      spark: spawner(Body, Look, Life),
    },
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
