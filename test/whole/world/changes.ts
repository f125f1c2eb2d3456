// Commands that change and remove entities, end frames, and reset the world.
import * as stock from 'bitecs';
import { addComponents, removeComponent, removeEntities, removeEntity, setComponent } from 'stillheap/bitecs';
import { addComponent, query, tryAddComponent } from 'stillheap/bitecs';
import { ensureSame, maybe, show } from '../engine/run.js';
import type { Commands, Game } from '../game.js';
import { cleanRows, oddsOfRows, someComponents, someValues } from './spawning.js';

function addSome(game: Game): void {
  const { run, world } = game;
  const entity = world.pick();
  if (entity === undefined) return;
  const adders = { addComponent, tryAddComponent, addComponents, 'stock.addComponent': stock.addComponent };
  const [name, add] = run.dice.oneOf(Object.entries(adders));
  const components = add === addComponents ? someComponents(game) : [run.dice.oneOf(world.declared)];
  const items = components.map(({ real }) => real);
  const gained = cleanRows(components.filter(({ name }) => !(name in entity.rows)));
  world.change(
    `${name}(world, ${entity.id}, ${items.map(show).join(', ')})`,
    [entity.id],
    () => Reflect.apply(add, undefined, [world.real, entity.id, ...items]),
    oddsOfRows(game, gained, 1, 0, false),
    ({ isDone }) => isDone && Object.assign(entity.rows, gained),
  );
}

function setValues(game: Game): void {
  const { run, world } = game;
  const entity = world.pick();
  const declared = run.dice.oneOf(world.declared.filter(({ clean }) => 'x' in clean || 'list' in clean));
  if (entity === undefined || !world.carriesValues) return;
  const { name, real, clean } = declared;
  const { row, values } = someValues(game, declared);
  const after = { ...(entity.rows[name] ?? clean), ...row };
  const odds = oddsOfRows(game, { [name]: row }, 1, 0, false);
  const action = () => setComponent(world.real, entity.id, real, values);
  const had = name in entity.rows;
  // It may have made room in one list when it finds none for the next.
  run.hasActed ||= had;
  world.change(
    `setComponent(world, ${entity.id}, ${name}, ${show(values)})`,
    [entity.id],
    action,
    had ? { ...odds, refused: false, full: maybe(odds.full !== false) } : odds,
    // Only the disposer of the handle that it had can have thrown, and that runs last.
    ({ isDone, kind }) => (isDone || (had && kind === 'thrown')) && (entity.rows[name] = after),
  );
}

function removeSome({ run, world }: Game): void {
  const entity = world.pick();
  if (entity === undefined) return;
  const components = world.declared.filter(({ name }) => run.dice.chance(name in entity.rows ? 0.4 : 0.03));
  const items = components.map(({ real }) => real);
  const action = () => removeComponent(world.real, entity.id, ...items);
  // Whatever a disposer throws, the rest is still released.
  for (const { name } of components) delete entity.rows[name];
  world.change(`removeComponent(world, ${entity.id}, ${items.map(show).join(', ')})`, [entity.id], action, {});
}

function relate({ run, world }: Game): void {
  const entity = world.pick();
  const target = world.pick((each) => each !== entity)?.id;
  if (entity === undefined || target === undefined) return;
  const isChild = run.dice.chance(0.5);
  const has = isChild ? entity.parent === target : entity.likes.includes(target);
  const pair = (isChild ? world.ChildOf : world.Likes)(target);
  world.change(
    `${has ? 'remove' : 'add'}Component(world, ${entity.id}, ${isChild ? 'ChildOf' : 'Likes'}(${target}))`,
    [entity.id, target, ...(isChild && entity.parent !== 0 ? [entity.parent] : [])],
    () => (has ? removeComponent : addComponent)(world.real, entity.id, pair),
    {
      full: !has && !(isChild && entity.parent !== 0) && world.fullness([], 1, 1, false),
      ifDisturbed: () => ({ full: 'maybe' }),
    },
    ({ isDone }) => {
      if (isDone && isChild) entity.parent = has ? 0 : target;
      else if (isDone) entity.likes = has ? entity.likes.filter((eid) => eid !== target) : [...entity.likes, target];
    },
  );
}

function remove({ run, world }: Game, isMany: boolean): void {
  const { dice } = run;
  const anyId = () =>
    world.changes.length === 0 && dice.chance(0.2) ? dice.between(1, world.options.entities) : undefined;
  const eids = Array.from({ length: isMany ? dice.between(0, 4) : 1 }, () => anyId() ?? world.pick()?.id ?? 0).filter(
    Boolean,
  );
  if (!isMany && eids.length === 0) return;
  const family = world.familyOf(eids);
  world.forget(family);
  // A cascade that bitECS's own call begins stops at an error.
  const isStock = !isMany && family.length === 1 && dice.chance(0.3);
  const text = isMany
    ? `removeEntities(world, ${show(eids)})`
    : `${isStock ? 'stock.' : ''}removeEntity(world, ${eids[0]})`;
  const removeOne = isStock ? stock.removeEntity : removeEntity;
  world.change(
    text,
    family,
    () => (isMany ? removeEntities(world.real, eids) : removeOne(world.real, eids[0])),
    {},
    ({ isDone }) => {
      // As a loop would, it stops after an entity whose disposer has thrown.
      if (isMany && !isDone) for (const eid of family) world.doubt(eid);
    },
  );
}

/** From a callback, changes the very entity that is being changed. */
function meddle({ run, world }: Game): void {
  const eid = run.dice.pick(world.changes.flatMap(({ ids }) => [...ids].map((id) => ({ id }))))?.id;
  if (eid === undefined) return;
  const { name, real } = run.dice.oneOf(world.declared);
  const [text, action] = run.dice.oneOf([
    [`removeEntity(world, ${eid})`, () => removeEntity(world.real, eid)],
    [`addComponent(world, ${eid}, ${name})`, () => void addComponent(world.real, eid, real)],
    [`removeComponent(world, ${eid}, ${name})`, () => removeComponent(world.real, eid, real)],
  ] as const);
  world.change(text, [eid], action, {});
}

/** Every entity counts as changing, so that callbacks add nothing that may or may not go with this frame. */
export function endFrame({ run, world, memory, things, frame }: Game): void {
  const everyId = Array.from({ length: world.options.entities }, (_, index) => index + 1);
  const end = () => {
    memory.endFrame();
    things.evict(frame, 'frame ended');
  };
  const action = () => {
    try {
      end();
    } catch (error) {
      // As the manual says: call it again.
      run.calmly(end);
      throw error;
    }
  };
  world.change('memory.endFrame()', everyId, action, { refused: maybe(world.changes.length > 0) }, ({ kind }) => {
    if (kind === 'refused') return;
    for (const { rows } of world.entities.values()) {
      const { NextPing } = rows;
      for (const name of ['Hit', 'Ping', 'NextPing']) delete rows[name];
      if (NextPing !== undefined) rows.Ping = NextPing;
    }
  });
}

export function verifyQueries({ world }: Game): void {
  for (const { terms, has } of world.queries) {
    const ascending = (eids: number[]) => eids.filter((eid) => !world.haunted.has(eid)).sort((a, b) => a - b);
    const expected = [...world.entities.values()].filter(has).map(({ id }) => id);
    ensureSame(ascending([...query(world.real, terms)]), ascending(expected), `query(world, ${show(terms)})`);
  }
}

export const changeCommands: Commands = {
  addComponent: [6, addSome],
  removeComponent: [4, removeSome],
  relate: [4, relate],
  removeEntity: [4, (game) => remove(game, false)],
  removeEntities: [2, (game) => remove(game, true)],
  meddle: [0, meddle],
  toggleObserver: [2, ({ world }) => world.toggleObserver()],
  endFrame: [4, endFrame],
  setComponent: [2, setValues],
  // Not after every step, since reading a query commits its removals.
  query: [4, (game) => game.run.depth === 0 && game.run.call('query each', () => verifyQueries(game))],
};
