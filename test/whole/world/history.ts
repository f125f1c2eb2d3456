// Commands for snapshots and saved games.
import { deserialize, hasComponent, serialize, type SaveOptions, type Snapshot } from 'stillheap/bitecs';
import { Arena, type State, type Thing } from '../bytes/things.js';
import { ensureSame, invoke, maybe, named, show, type Odds } from '../engine/run.js';
import type { Commands, Game } from '../game.js';
import type { Resource } from '../objects/handles.js';
import { endFrame } from './changes.js';
import { OBJECTS } from './components.js';
import { readField } from './fields.js';
import { copyOf, type Entity } from './world.js';

interface Moment {
  readonly entities: readonly Entity[];
  readonly things: Map<Thing, State>;
  readonly checksum: number;
  readonly era: number;
}

export interface Shot {
  readonly id: number;
  readonly name: string;
  readonly real: Snapshot;
  moment?: Moment;
  isDisposed?: boolean;
}

export interface Save extends Moment {
  readonly id: number;
  readonly bytes: Uint8Array;
}

export const soundsOf = (entities: Iterable<Entity>) =>
  [...entities].flatMap(({ rows }) => Object.values(rows).flatMap(({ sound }) => (sound ? [sound as Resource] : [])));

function capture({ world, things, memory }: Game): Moment {
  const entities = [...world.entities.values()].map(copyOf);
  return { entities, things: things.save(), checksum: memory.checksum(), era: world.era };
}

/** A call that needs the world at rest. Its own callbacks may only throw, or try another such call. */
function atRest<Value>(game: Game, text: string, action: () => Value, odds: Odds) {
  const { run, world } = game;
  const { isRewriting } = game;
  if (run.restlessDepth > 0) run.seen.add(`${run.command} in a callback`);
  game.isRewriting = world.pool.isCreateCalm = true;
  const outcome = run.call(text, action, run.restlessDepth > 0 ? { refused: true } : odds);
  game.isRewriting = world.pool.isCreateCalm = isRewriting;
  // What a callback throws is passed on once the call has finished.
  return { ...outcome, isDone: outcome.isDone || outcome.kind === 'thrown' };
}

function oddsOfVoices({ world: { pool } }: Game, { entities }: Moment): Odds {
  const count = entities.filter(({ rows }) => 'Voice' in rows).length;
  return { refused: pool.isDisposed && count > 0, full: !pool.isDisposed && count + pool.mine.size > pool.capacity };
}

function pickShot({ run, memory, shots }: Game): Shot {
  if (shots.length === 0 || (shots.length < 4 && run.dice.chance(0.2))) {
    const name = `snapshot${shots.length}`;
    shots.push({ id: run.dice.roll(), name, real: named(name, memory.createSnapshot()) });
  }
  const shot = run.dice.pick(shots) as Shot;
  if (shot.isDisposed) run.seen.add('stale snapshot');
  return shot;
}

/** Mostly between frames, as a game would. */
function mayEndFrame(game: Game): void {
  const { run, world } = game;
  if (run.restlessDepth === 0 && world.holdersOf('Hit').length > 0 && run.dice.chance(0.8))
    run.calmly(() => endFrame(game));
}

function save(game: Game): void {
  mayEndFrame(game);
  const shot = pickShot(game);
  const refused = shot.isDisposed === true || game.world.holdersOf('Hit').length > 0;
  const { isDone } = atRest(game, `memory.save(${shot.name})`, () => game.memory.save(shot.real), { refused });
  if (isDone) shot.moment = capture(game);
}

/** What is not rolled back stays with an entity that lived through. A replay may have put a twin in its place. */
function keepUnshared(game: Game, entity: Entity, old: Entity | undefined): void {
  const { Kept, Local } = game.world.components;
  const { id, rows } = entity;
  const isTwin = old !== undefined && old.life !== entity.life;
  delete rows.Local;
  if (old?.rows.Local && (!isTwin || hasComponent(game.world.real, id, Local.real))) rows.Local = old.rows.Local;
  if (rows.Kept === undefined) return;
  const isClean =
    isTwin && Object.entries(Kept.clean).every(([key, value]) => show(readField(game, id, Kept, key)) === show(value));
  rows.Kept = (isClean ? undefined : old?.rows.Kept) ?? Kept.clean;
}

function restore(game: Game): void {
  const { world, memory, things } = game;
  const saved = game.shots.filter(({ moment }) => moment !== undefined && game.run.dice.chance(0.9));
  const shot = game.run.dice.pick(saved) ?? pickShot(game);
  const { moment } = shot;
  const odds = moment?.era === world.era ? oddsOfVoices(game, moment) : { refused: true };
  const { isDone } = atRest(game, `memory.restore(${shot.name})`, () => memory.restore(shot.real), odds);
  if (!isDone || moment === undefined) return;
  const old = world.entities;
  world.entities = new Map(moment.entities.map((entity) => [entity.id, copyOf(entity)]));
  for (const entity of world.entities.values()) keepUnshared(game, entity, old.get(entity.id));
  things.restore(moment.things);
  if (!world.table.isDisposed) ensureSame(memory.checksum(), moment.checksum, 'the checksum after a restore');
}

function disposeShot(game: Game): void {
  const shot = pickShot(game);
  if (game.isRewriting) return;
  Object.assign(shot, { moment: undefined, isDisposed: true });
  game.run.send(shot, 'dispose');
}

const rootsOf = ({ things }: Game) =>
  things.all.filter(
    (thing) =>
      thing instanceof Arena && thing.isRolledBack && thing.home === undefined && thing.state.gone !== 'undone',
  );

function optionsOf(game: Game, withAllocators: boolean, loaded?: Resource[]): SaveOptions {
  const { run, world } = game;
  const { ChildOf, Likes } = world;
  const callback = () => run.callback('keyOf or fromKey', { isRestless: true });
  const fromKey = (key: number) => {
    const { id } = world.table.resources.find((each) => each.id >>> 2 === key) as Resource;
    loaded?.push({ id, handle: 0, mine: 0, isDisposed: false });
    return loaded?.at(-1);
  };
  // Only a load has to name a disposed allocator, which the save may hold.
  const roots = rootsOf(game).filter(({ isLive }) => isLive || loaded !== undefined);
  const travelling = roots.filter(({ isLive }) => isLive && withAllocators);
  return {
    components: { Plain: world.components.Plain.real },
    relations: { ChildOf, Likes },
    allocators: travelling.map(({ real }) => real as Arena['real']),
    omit: roots.filter((root) => !travelling.includes(root)).map(({ real }) => real),
    keys: {
      'Link.object': { keyOf: (object: object) => OBJECTS.indexOf(object), fromKey: (key: number) => OBJECTS[key] },
      'Voice.voice': { keyOf: () => 1, fromKey: callback },
      ...Object.fromEntries(['Sound.sound', 'Ping.sound', 'Ping (next).sound'].map((name) => [name, { fromKey }])),
    },
  };
}

function write(game: Game): void {
  mayEndFrame(game);
  const { run, world, memory, saves } = game;
  const refused = world.holdersOf('Hit').length > 0 || maybe(world.table.isDisposed);
  const text = `save${saves.length} = serialize(memory)`;
  const outcome = atRest(game, text, () => serialize(memory, optionsOf(game, true)), { refused });
  if (!outcome.isDone) return;
  const save = { id: run.dice.roll(), bytes: outcome.value, ...capture(game) };
  saves.push(save);
  // It was not refused, so no row had a dead handle: a copy takes none from a disposed table.
  for (const { rows } of world.table.isDisposed ? save.entities : []) {
    for (const [name, row] of Object.entries(rows)) if (row.sound) rows[name] = { ...row, sound: undefined };
  }
}

/** Allocators travel only to a game that has made the same ones and the same containers. */
function hasSameTenants({ things }: Game, save: Save): boolean {
  return things.all.every((thing) => {
    const then = save.things.get(thing);
    if (!thing.isRolledBack || ['block', 'record', 'mark'].includes(thing.kind)) return true;
    if (thing instanceof Arena && (thing.traits.borrows || then === undefined)) return false;
    const isAlike =
      then?.born === thing.state.born && Reflect.get(then, 'hasBlock') === Reflect.get(thing.state, 'hasBlock');
    return thing.isLive ? isAlike && then.gone === undefined : then === undefined || then.gone !== undefined;
  });
}

function load(game: Game): void {
  const { run, world, memory, things, saves } = game;
  const { table } = world;
  const save = run.dice.chance(0.6) ? saves.at(-1) : run.dice.pick(saves);
  if (save === undefined) return;
  const withAllocators = hasSameTenants(game, save);
  const isCut = run.dice.chance(0.1);
  const living = table.undisposed;
  const missing = new Set(
    soundsOf(save.entities)
      .map(({ id }) => id)
      .filter((id) => !living.some((each) => each.id === id)),
  );
  const voices = oddsOfVoices(game, save);
  const lacksAllocator = [...save.things].some(
    ([thing, { gone }]) => thing.home === undefined && gone === undefined && thing.state.gone === 'undone',
  );
  const loaded: Resource[] = [];
  const { isDone } = atRest(
    game,
    `deserialize(memory, save${saves.indexOf(save)}${isCut ? ', cut short' : ''}${withAllocators ? ', with allocators' : ''})`,
    () => deserialize(memory, isCut ? save.bytes.subarray(0, -3) : save.bytes, optionsOf(game, withAllocators, loaded)),
    {
      refused: isCut || lacksAllocator || voices.refused || (table.isDisposed && missing.size > 0),
      full: voices.full || maybe(living.length + missing.size > table.capacity),
    },
  );
  if (!isDone) return;
  table.resources.push(...loaded);
  world.entities = new Map(save.entities.map((entity) => [entity.id, { ...copyOf(entity), life: Symbol() }]));
  for (const { id, rows } of world.entities.values()) {
    delete rows.Local;
    for (const { name, real } of world.declared) {
      const key = (rows[name]?.sound as Resource | undefined)?.id;
      const sound = [...living, ...loaded].find((each) => each.id === key);
      if (sound === undefined) continue;
      sound.handle ||= invoke<number>(Reflect.get(real, 'sound'), 'get', id);
      rows[name] = { ...rows[name], sound };
    }
  }
  if (!withAllocators) return;
  const disposedRoots = rootsOf(game).flatMap((root) => (root.isLive ? [] : [[root, root.state] as const]));
  things.restore(new Map([...save.things, ...disposedRoots]));
  for (const thing of things.all) if (thing.kind.startsWith('mark')) thing.state.isForgotten = true;
  if (rootsOf(game).length > 0) run.seen.add('allocators loaded');
}

export const historyCommands: Commands = {
  save: [5, save],
  restore: [5, restore],
  disposeSnapshot: [0.3, disposeShot],
  serialize: [2, write],
  deserialize: [2, load],
};
