// Commands for ring buffers, maps and sets.
import { i32, IntMap, IntSet, RingBuffer } from 'stillheap';
import { ensureSame } from '../engine/run.js';
import type { Commands, Game } from '../game.js';
import { construct, Container } from './containers.js';

/** A ring's elements, or the keys of a map or a set. A map's value is its key plus the thing's `salt`. */
class Table extends Container<{ keys: readonly number[]; capacity: number }> {
  get salt(): number {
    return this.id >>> 8;
  }

  verify(): void {
    const { keys } = this.state;
    const entries = [...(this.real as Iterable<unknown>)];
    ensureSame(entries, this.kind === 'intMap' ? keys.map((key) => [key, key + this.salt]) : keys, this.name);
    if (this.kind === 'ringBuffer') return;
    for (const key of keys) ensureSame((this.real as IntSet).has(key), true, `${this.name}.has(${key})`);
  }
}

function makeTable(game: Game): void {
  const capacity = game.run.dice.between(1, 4);
  const [kind, type, values] = game.run.dice.oneOf([
    ['ringBuffer', RingBuffer, [i32, capacity]],
    ['intMap', IntMap, [i32, capacity]],
    ['intSet', IntSet, [capacity]],
  ] as const);
  const made = construct(game, type, [...values], 48 + 24 * capacity);
  if (made) game.things.add(new Table(kind, made.real, made.source, { keys: [], capacity }));
}

function useRing({ run }: Game, ring: Table): void {
  const { keys, capacity } = ring.state;
  const method = run.dice.oneOf(['push', 'tryPush', 'unshift', 'tryUnshift', 'pop', 'shift']);
  const isFront = /shift/i.test(method);
  if (method === 'pop' || method === 'shift') {
    const { isDone, value } = run.send(ring, method, [], { refused: !ring.isLive || keys.length === 0 });
    if (!isDone) return;
    ensureSame(value, keys.at(isFront ? 0 : -1), `${ring.name}.${method}()`);
    ring.state.keys = isFront ? keys.slice(1) : keys.slice(0, -1);
    return;
  }
  const value = run.dice.between(1, 1e6);
  const { isDone } = run.send(
    ring,
    method,
    [value],
    ring.isLive ? { full: keys.length === capacity } : { refused: true },
  );
  if (isDone) ring.state.keys = isFront ? [value, ...keys] : [...keys, value];
}

function useKeys({ run }: Game, table: Table): void {
  const { keys, capacity } = table.state;
  const key = run.dice.between(-2, 3);
  const has = keys.includes(key);
  const refused = !table.isLive;
  if (run.dice.chance(0.3)) {
    const { isDone, value } = run.send(table, 'delete', [key], { refused });
    if (isDone) ensureSame(value, has, `${table.name}.delete(${key})`);
    if (isDone && has)
      table.state.keys = keys.map((each) => (each === key ? keys[keys.length - 1] : each)).slice(0, -1);
    return;
  }
  const isMap = table.kind === 'intMap';
  const method = run.dice.oneOf(isMap ? ['set', 'trySet'] : ['add', 'tryAdd']);
  const odds = refused ? { refused } : { full: !has && keys.length === capacity };
  const { isDone } = run.send(table, method, isMap ? [key, key + table.salt] : [key], odds);
  if (isDone && !has) table.state.keys = [...keys, key];
}

export const tableCommands: Commands = {
  makeTable: [3, makeTable],
  useTable: [
    6,
    (game) => {
      const table = game.things.pick(Table);
      if (table !== undefined) (table.kind === 'ringBuffer' ? useRing : useKeys)(game, table);
    },
  ],
};
