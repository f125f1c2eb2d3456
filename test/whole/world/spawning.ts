// Commands that add entities: one by one, from archetypes and templates, in batches and as clones.
import { addEntity, cloneEntity, tryAddEntity, type Archetype } from 'stillheap/bitecs';
import { VectorThing } from '../bytes/containers.js';
import { oddsOf, read, someNumbers, someText } from '../bytes/sequences.js';
import { ensureSame, invoke, maybe, show, type Odds, type Outcome, type Verdict } from '../engine/run.js';
import type { Commands, Game } from '../game.js';
import type { Resource } from '../objects/handles.js';
import type { Declared, Row } from './components.js';
import { maySpillRunOut } from './fields.js';

export interface Template {
  readonly id: number;
  readonly name: string;
  readonly real: Archetype;
  readonly rows: Record<string, Row>;
}

const either = (a: Verdict | undefined, b: Verdict | undefined): Verdict => a === true || b === true || a || b || false;

export function someComponents({ run: { dice }, world }: Game): Declared[] {
  const { Body, Tag, Rare, Plain } = world.components;
  return dice.chance(0.3) ? dice.someOf([Body, Tag, Rare, Plain], 0.5) : dice.someOf(world.declared, 0.25);
}

export const cleanRows = (components: readonly Declared[]) =>
  Object.fromEntries(components.map(({ name, clean }) => [name, clean]));

/** A disposer that has freed its entity's id cannot give the next entity the very row that is being released. */
const isRowRefused = ({ world }: Game, rows: Record<string, Row>): Verdict =>
  ('Voice' in rows && world.pool.isDisposed) || maybe(world.mayBeReleasingFreeId);

/** The odds that `count` entities can be given these rows. */
export function oddsOfRows(game: Game, rows: Record<string, Row>, count: number, edges: number, isNew = true): Odds {
  const { run, world } = game;
  const values = Object.values(rows);
  const spills = values.some(({ list = [], text = '' }) => (list as []).length > 2 || (text as string).length > 2);
  const gained = world.declared.filter(({ name }) => name in rows);
  const sounds = values.flatMap(({ sound }) => (sound === undefined ? [] : [sound as Resource]));
  const refused = sounds.reduce<Verdict>(
    (verdict, sound) => either(verdict, world.table.isDead(sound, run)),
    isRowRefused(game, rows),
  );
  return {
    refused: count === 0 ? maybe(refused !== false) : refused,
    full: either(world.fullness(gained, count, edges, isNew), maybe(spills && maySpillRunOut(game, 1024 * count))),
    // A callback may have used up any budget.
    ifDisturbed: () => ({ full: 'maybe', refused: maybe(sounds.length > 0 || isRowRefused(game, rows) !== false) }),
  };
}

/** Some values for a component, as the model has them and as a call takes them. */
export function someValues({ run, world: { table } }: Game, { clean }: Declared): { row: Row; values: object } {
  const { dice } = run;
  const sound = dice.pick(table.resources.filter((each) => table.isDead(each, run) === false));
  const all = { x: dice.between(1, 99), list: someNumbers(dice, 12), text: someText(dice, 12), sound };
  const row = Object.fromEntries(Object.entries(all).filter(([key]) => key in clean));
  return { row, values: 'sound' in row ? { ...row, sound: sound?.handle ?? 0 } : row };
}

function makeTemplate(game: Game): void {
  const { run, memory, templates } = game;
  const { dice } = run;
  const components = someComponents(game);
  const rows = cleanRows(components);
  const name = `archetype${templates.length}`;
  const items = components.map(({ real }) => real);
  let real = run.send<Archetype>({ name: `${name} = memory`, real: memory }, 'archetype', items).value;
  for (const declared of dice.someOf(components, 0.5)) {
    if (declared.name === 'Plain') continue;
    const { row, values } = someValues(game, declared);
    real = run.send<Archetype>({ name: `${name} = ${name}`, real }, 'with', [declared.real, values]).value;
    rows[declared.name] = { ...declared.clean, ...row };
  }
  templates.push({ id: dice.roll(), name, real, rows });
}

function spawn(game: Game): void {
  const { run, world, templates } = game;
  const template = run.dice.pick(templates);
  if (template === undefined) return;
  const parent = run.dice.chance(0.4) ? world.pick()?.id : undefined;
  const method = run.dice.oneOf(['spawn', 'trySpawn']) + (parent === undefined ? '' : 'Child');
  const values = parent === undefined ? [] : [world.ChildOf, parent];
  world.change(
    `${template.name}.${method}(${values.map(show).join(', ')})`,
    parent === undefined ? [] : [parent],
    () => invoke<number>(template.real, method, ...values),
    oddsOfRows(game, template.rows, 1, parent === undefined ? 0 : 1),
    ({ isDone, value }) => isDone && world.add(value, template.rows, parent),
  );
}

function spawnMany(game: Game): void {
  const { run, world, things, templates } = game;
  const template = run.dice.pick(templates);
  const out = things.pick(VectorThing);
  if (template === undefined || out === undefined) return;
  const count = run.dice.between(0, 4);
  const method = run.dice.oneOf(['spawnMany', 'trySpawnMany']);
  const ofRows = oddsOfRows(game, template.rows, count, 0);
  const ofOut = oddsOf(out, count, () => read(out, 'capacity'));
  const odds: Odds = {
    refused: either(ofRows.refused, ofOut.refused),
    full: either(ofRows.full, ofOut.full),
    // A callback may have ended `out`, or taken its room.
    ifDisturbed: () => ({ full: 'maybe', refused: 'maybe' }),
  };
  const action = () => invoke(template.real, method, count, out.real);
  const readIds = ({ isDone }: Outcome): readonly number[] => {
    // A callback may have ended the frame, and been lent the same object.
    const holder = things.all.find(({ real, isLive }) => real === out.real && isLive) as VectorThing;
    if (!isDone) return [];
    holder.contents = read<number[]>(holder, 'toArray');
    ensureSame(holder.contents.length, count, `${holder.name}.length`);
    return holder.contents;
  };
  const add = (outcome: Outcome) => readIds(outcome).forEach((eid) => world.add(eid, template.rows));
  world.change(`${template.name}.${method}(${count}, ${out.name})`, [], action, odds, add, readIds);
}

export const spawnCommands: Commands = {
  makeTemplate: [2, makeTemplate],
  spawn: [5, spawn],
  spawnMany: [4, spawnMany],
  addEntity: [
    5,
    (game) => {
      const { world } = game;
      const isTry = game.run.dice.chance(0.15);
      const components = isTry ? [] : someComponents(game);
      const items = components.map(({ real }) => real);
      world.change(
        `${isTry ? 'tryAddEntity' : 'addEntity'}(${['world', ...items.map(show)].join(', ')})`,
        [],
        () => (isTry ? tryAddEntity(world.real) : addEntity(world.real, ...items)),
        oddsOfRows(game, cleanRows(components), 1, 0),
        ({ isDone, value }) => isDone && world.add(value, cleanRows(components)),
      );
    },
  ],
  cloneEntity: [
    2,
    (game) => {
      const { world } = game;
      const original = world.pick();
      if (original === undefined) return;
      const { id, rows, parent, likes } = original;
      const targets = parent === 0 ? likes : [parent, ...likes];
      const odds = oddsOfRows(game, rows, 1, targets.length);
      world.change(
        `cloneEntity(world, ${id})`,
        [id, ...targets],
        () => cloneEntity(world.real, id),
        { ...odds, refused: isRowRefused(game, rows) },
        ({ isDone, value }) => isDone && world.add(value, rows, parent, likes),
      );
    },
  ],
};
