// Commands on the fields of entities, and the check of their values.
import { i32, u8 } from 'stillheap';
import { rowOf } from 'stillheap/bitecs';
import { byteLength, oddsOf, read, sortList, spanOf, useList, useText, type Sequence } from '../bytes/sequences.js';
import type { Claim } from '../bytes/ownership.js';
import { ensureSame, invoke } from '../engine/run.js';
import type { Commands, Game } from '../game.js';
import type { Resource } from '../objects/handles.js';
import { LIMITS, OBJECTS, type Declared, type FieldName } from './components.js';

const columnOf = <Column extends object = object>({ real }: Declared, key: string): Column => Reflect.get(real, key);
const isColumn = (key: string) => key === 'x' || key === 'mass' || key === 'isOn';
const indexOf = (declared: Declared, eid: number) =>
  declared.options.capacity === undefined ? eid : rowOf(declared.real, eid);

/** Whether some lists may not fit, where each has at most `bytes`. Those that have spilled cut the room into gaps. */
export function maySpillRunOut(game: Game, bytes: number): boolean {
  const { run, options, frame } = game;
  return run.depth > 0 || options.spillBytes < 4096 || frame.mayRunOut(bytes);
}

function sequenceOf<Contents>(
  game: Game,
  eid: number,
  declared: Declared,
  key: keyof typeof LIMITS,
): Sequence<Contents> {
  const { world } = game;
  const { name } = declared;
  const birth = world.entities.get(eid)?.birth;
  const rowsNow = () => (world.entities.get(eid)?.birth === birth ? world.entities.get(eid)?.rows : undefined);
  const isText = key === 'text' || key === 'label';
  return {
    name: `${name}.${key}`,
    real: columnOf(declared, key),
    prefix: [eid],
    limit: LIMITS[key],
    type: isText ? u8 : i32,
    mayRunOut: (bytes) => maySpillRunOut(game, bytes),
    get isLive() {
      return rowsNow()?.[name] !== undefined;
    },
    get contents() {
      return (rowsNow()?.[name] ?? declared.clean)[key] as Contents;
    },
    set contents(contents) {
      const rows = rowsNow();
      if (rows !== undefined) rows[name] = { ...rows[name], [key]: contents };
    },
  };
}

/** Mostly an entity that has the component, and else any id. */
function pickField({ run, world }: Game, keys: readonly FieldName[]) {
  const key = run.dice.oneOf(keys);
  const having = world.declared.filter(({ clean }) => key in clean);
  const holder = run.dice.chance(0.85) ? world.pick(({ rows }) => having.some(({ name }) => name in rows)) : undefined;
  const declared = run.dice.oneOf(having.filter(({ name }) => holder === undefined || name in holder.rows));
  const eid = holder?.id ?? run.dice.between(1, world.options.entities);
  // An entity that is being added is not in the model yet.
  if (world.isChanging(eid) || (world.changes.length > 0 && !world.entities.has(eid))) return undefined;
  const rows = world.entities.get(eid)?.rows ?? {};
  const refused = !(declared.name in rows);
  if (refused) run.seen.add('a field of an entity that lacks it');
  const field = { name: `${declared.name}.${key}`, real: columnOf(declared, key) };
  const write = (value: unknown) => (rows[declared.name] = { ...rows[declared.name], [key]: value });
  return { eid, declared, key, field, refused, write };
}

function writeNumber(game: Game): void {
  const { run } = game;
  const picked = pickField(game, ['x', 'x', 'mass', 'isOn', 'tint']);
  if (picked === undefined) return;
  const { eid, declared, key, field, refused, write } = picked;
  const value = run.dice.between(0, key === 'isOn' ? 1 : 255);
  if (key === 'tint') {
    if (run.send(field, 'copyFrom', [eid, [value, 1, 2]], { refused }).isDone) write([value, 1, 2]);
  } else if (!refused) {
    run.call(`${field.name}[${eid}] = ${value}`, () => void Reflect.set(field.real, indexOf(declared, eid), value));
    write(value);
  }
}

function writeReference(game: Game): void {
  const { run, world } = game;
  const picked = pickField(game, ['target', 'object']);
  const target = world.pick();
  if (picked === undefined) return;
  const { eid, key, field, refused, write } = picked;
  const object = run.dice.oneOf([undefined, ...OBJECTS]);
  const [real, model] = key === 'object' ? [object, object] : [target?.id ?? 0, target?.birth ?? 0];
  if (run.send(field, 'set', [eid, real], { refused }).isDone) write(model);
}

function writeHandle(game: Game): void {
  const { run, world, tables } = game;
  const picked = pickField(game, ['sound']);
  const from = run.dice.chance(0.1) ? tables[1] : world.table;
  const resource = run.dice.chance(0.8)
    ? run.dice.pick(run.dice.chance(0.8) ? from.undisposed : from.resources)
    : undefined;
  const isDead = resource !== undefined && (from !== world.table || from.isDead(resource, run));
  if (picked === undefined || isDead === 'maybe') return;
  const { eid, field, write } = picked;
  const refused = picked.refused || isDead;
  // The old value's disposer finds the new one in place.
  if (!refused) write(resource);
  run.send(field, 'set', [eid, resource?.handle ?? 0], { refused });
}

function withTwoLists(game: Game): void {
  const { run, world } = game;
  const picked = pickField(game, ['list']);
  const other = world.pick(({ rows }) => picked !== undefined && picked.declared.name in rows);
  if (picked === undefined || other === undefined) return;
  const [first, second] = [picked.eid, other.id].map((eid) => sequenceOf<number[]>(game, eid, picked.declared, 'list'));
  const [one, two] = [first.contents, second.contents];
  if (run.dice.chance(0.5)) {
    const { isDone } = run.send(first, 'swap', [picked.eid, other.id], { refused: picked.refused });
    if (isDone) [first.contents, second.contents] = [two, one];
  } else {
    const odds = oddsOf(first, two.length, () => read(first, 'capacity'));
    if (run.send(first, 'copyFromEntity', [picked.eid, other.id], odds).isDone) first.contents = two;
  }
}

function onSequence<Contents>(keys: (keyof typeof LIMITS)[], use: (run: Game['run'], it: Sequence<Contents>) => void) {
  return (game: Game) => {
    const picked = pickField(game, keys);
    if (picked) use(game.run, sequenceOf(game, picked.eid, picked.declared, picked.key as keyof typeof LIMITS));
  };
}

/** A field's value, as the model would have it. */
export function readField({ world }: Game, eid: number, declared: Declared, key: string): unknown {
  const column = columnOf(declared, key);
  if (isColumn(key)) return Reflect.get(column, indexOf(declared, eid));
  const value = invoke(column, 'toArray' in column ? 'toArray' : 'get', eid);
  return key === 'target' && value !== 0 ? (world.entities.get(value as number)?.birth ?? -1) : value;
}

/** Compares every value with the model. Returns where the lists and texts lie. */
export function verifyFields(game: Game): Claim[] {
  const { world } = game;
  const births = [...world.entities.values()].map(({ birth }) => birth);
  const claims: Claim[] = [];
  for (const { id, rows } of world.entities.values()) {
    for (const declared of world.declared) {
      for (const [key, value] of Object.entries(rows[declared.name] ?? {})) {
        if (key === 'voice' || (key === 'sound' && world.table.isDisposed)) continue;
        const name = `${declared.name}.${key} of ${id}`;
        let expected = key === 'sound' ? ((value as Resource | undefined)?.handle ?? 0) : value;
        if (key === 'target' && !births.includes(value as number)) expected = 0;
        ensureSame(readField(game, id, declared, key), expected, name);
        if (key !== 'list' && key !== 'text') continue;
        const sequence = sequenceOf(game, id, declared, key);
        const span = spanOf(sequence, key === 'list' ? read(sequence, 'capacity') : byteLength(value as string));
        if (span !== undefined) claims.push({ name, span });
      }
    }
  }
  return claims;
}

export const fieldCommands: Commands = {
  writeNumber: [3, writeNumber],
  writeReference: [3, writeReference],
  writeHandle: [5, writeHandle],
  useListField: [8, onSequence(['list', 'list', 'list', 'few'], useList)],
  withTwoLists: [2, withTwoLists],
  sortListField: [2, onSequence(['list'], sortList)],
  useTextField: [3, onSequence(['text', 'text', 'label'], useText)],
};
