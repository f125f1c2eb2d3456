// Handle tables: their model and commands.
import { HandleTable } from 'stillheap';
import { ensure, ensureSame, maybe, named, type Run } from '../engine/run.js';
import type { Commands, Game } from '../game.js';

export interface Resource {
  /** Also its key in a saved game. */
  readonly id: number;
  handle: number;
  /** The references that the commands hold, as against entities and snapshots. */
  mine: number;
  isDisposed: boolean;
}

export class Table {
  readonly id: number;
  readonly capacity: number;
  readonly real: HandleTable<Resource>;
  readonly resources: Resource[] = [];
  isDisposed = false;

  /** @param isOfField Whether a component uses it, so that its disposer keeps the world from rest. */
  constructor(
    run: Run,
    readonly name: string,
    readonly isOfField: boolean,
  ) {
    this.id = run.dice.roll();
    this.capacity = run.dice.between(2, 6);
    run.note(`${name} = new HandleTable({ capacity: ${this.capacity} })`);
    const dispose = (resource: Resource) => {
      const check = () => {
        ensure(!resource.isDisposed, `${name} disposes a value twice`);
        ensure(resource.mine === 0 || this.isDisposed, `${name} disposes a value that is held`);
        resource.isDisposed = true;
      };
      run.callback('a disposer', { isRestless: isOfField, check });
    };
    this.real = new HandleTable({ name, capacity: this.capacity, dispose, keyOf: ({ id }) => id >>> 2 });
  }

  get undisposed(): Resource[] {
    return this.resources.filter(({ isDisposed }) => !isDisposed);
  }

  /** In a callback, one that the commands do not hold may be dead with its disposer still to run. */
  isDead(resource: Resource, run: Run): boolean | 'maybe' {
    if (run.depth === 0) return resource.isDisposed;
    return this.isDisposed ? 'maybe' : resource.isDisposed || maybe(resource.mine === 0);
  }

  /** @param held One entry for each reference that an entity or a snapshot holds. */
  verify(held: readonly Resource[]): void {
    const counts = new Map(this.real.report().map(({ handle, count }) => [handle, count]));
    for (const resource of this.resources) {
      const { handle, mine, isDisposed } = resource;
      const count = this.isDisposed ? 0 : mine + held.filter((each) => each === resource).length;
      ensureSame(counts.get(handle) ?? 0, count, `the count of ${handle} in ${this.name}`);
      ensureSame(isDisposed, count === 0, `whether ${handle} of ${this.name} was disposed`);
    }
    ensureSame(this.real.liveCount, this.undisposed.length, `${this.name}.liveCount`);
  }
}

function create({ run }: Game, table: Table): void {
  const resource = named('resource', { id: run.dice.roll(), handle: 0, mine: 1, isDisposed: false });
  const isFull = table.undisposed.length >= table.capacity;
  const { isDone, value } = run.send<number>(table, run.dice.oneOf(['create', 'tryCreate']), [resource], {
    refused: table.isDisposed,
    full: run.depth > 0 ? maybe(isFull) : isFull,
  });
  if (!isDone) return;
  ensure(!table.resources.some(({ handle }) => handle === value), `${table.name} issues a number twice`);
  resource.handle = value;
  table.resources.push(resource);
}

function use({ run, tables }: Game, table: Table): void {
  const { dice } = run;
  const from = dice.chance(0.15) ? (dice.pick(tables) as Table) : table;
  const resource = dice.pick(dice.chance(0.8) ? from.undisposed : from.resources);
  if (resource === undefined) return;
  const method = dice.oneOf(['get', 'retain', 'release', 'release', 'release']);
  const refused = from !== table || table.isDead(resource, run);
  if (refused === true) run.seen.add(from === table ? 'stale handle' : 'foreign handle');
  else if (method === 'release') {
    // Others' references are not ours to release.
    if (resource.mine === 0) return;
    resource.mine--;
  }
  const { isDone, value } = run.send(table, method, [resource.handle], { refused });
  if (isDone && method === 'get') ensure(value === resource, `${table.name}.get gives another value`);
  if (isDone && method === 'retain') resource.mine++;
}

const withTable = (command: (game: Game, table: Table) => void) => (game: Game) =>
  command(game, game.run.dice.pick(game.tables) as Table);

export const handleCommands: Commands = {
  createHandle: [5, withTable(create)],
  useHandle: [8, withTable(use)],
  disposeTable: [
    0.5,
    withTable(({ run, tables }, table) => {
      if (table.isOfField && run.dice.chance(0.7)) return;
      table.isDisposed = true;
      run.send(table, 'dispose');
      if (tables.length < 4) tables.push(new Table(run, `table${tables.length}`, false));
    }),
  ],
};
