// Commands that pass what no call should take. Each must be refused, with nothing changed.
import { HandleTable, LinearAllocator, ObjectPool, RingBuffer, SmallVector, TlsfAllocator, i32 } from 'stillheap';
import { deserialize, removeEntities } from 'stillheap/bitecs';
import { VectorThing } from './bytes/containers.js';
import { Arena } from './bytes/things.js';
import { show, type Named } from './engine/run.js';
import type { Commands, Game } from './game.js';

const NOT_COUNTS = [-1, 1.5, NaN, -Infinity, '8', null, {}, true];

function callBadly({ run, things, memory, pools, tables, templates }: Game): void {
  const { dice } = run;
  const bad = dice.oneOf(NOT_COUNTS);
  const arena = things.pick(Arena);
  const vector = things.pick(VectorThing);
  const template = dice.pick(templates);
  const calls: [Named | undefined, string, ...unknown[]][] = [
    [arena, 'allocate', bad],
    [arena, 'tryAllocate', 8, dice.oneOf([3, 0, -8, 1.5, '8'])],
    [arena, 'free', bad],
    [arena, 'reallocate', bad, 8],
    [arena, 'rewind', bad],
    [arena, 'walk', bad],
    [arena, 'vector', bad],
    [vector, 'resize', bad],
    [vector, 'swap', bad],
    [vector, 'removeAt', dice.oneOf([-1, 1.5, NaN])],
    [vector, 'append', dice.oneOf([null, 7, {}])],
    [vector, 'sort', dice.oneOf([7, 'up', {}])],
    [template, 'spawnMany', bad],
    [template, 'trySpawnMany', 1, dice.oneOf([7, {}, []])],
    [dice.pick(pools.filter(({ isDisposed }) => !isDisposed)), 'release', bad],
    [dice.pick(tables), dice.oneOf(['get', 'retain', 'release']), bad],
    [{ name: 'memory', real: memory }, dice.oneOf(['save', 'restore']), bad],
  ];
  const [target, method, ...values] = dice.oneOf(calls);
  if (target !== undefined && method in target.real) run.send(target, method, values, { refused: true });
}

function constructBadly({ run, things, memory, world }: Game): void {
  const bad = run.dice.oneOf(NOT_COUNTS);
  const source = things.pick(Arena)?.real;
  const [make, ...values] = run.dice.oneOf<[{ name: string }, ...unknown[]]>([
    [TlsfAllocator, source, { bytes: bad }],
    [TlsfAllocator, bad, { bytes: 64 }],
    [LinearAllocator, source, { bytes: 64, overflow: 64 }],
    [SmallVector, source, i32, bad],
    [SmallVector, source, bad, 2],
    [RingBuffer, source, i32, 2, { name: 7 }],
    [ObjectPool, { capacity: bad, create: () => ({}) }],
    [HandleTable, { capacity: 2, dispose: 7 }],
    [removeEntities, world.real, run.dice.oneOf([7, null, {}])],
    [deserialize, memory, bad],
  ]);
  const call = /^[A-Z]/.test(make.name) ? Reflect.construct : (it, all) => Reflect.apply(it, undefined, all);
  run.call(`${make.name}(${values.map(show).join(', ')})`, () => call(make as never, values), { refused: true });
}

export const badCommands: Commands = { callBadly: [3, callBadly], constructBadly: [1, constructBadly] };
