// Object pools: their model and commands.
import { ObjectPool } from 'stillheap';
import { ensure, ensureSame, maybe, named, type Run } from '../engine/run.js';
import type { Commands, Game } from '../game.js';

export interface Item {
  readonly id: number;
  disposals: number;
}

export class Pool {
  readonly id: number;
  readonly capacity: number;
  readonly real: ObjectPool<Item>;
  readonly made: Item[] = [];
  /** What the commands hold, as against entities. */
  readonly mine = new Set<Item>();
  isDisposed = false;
  /** While `create` must not throw or call back in. */
  isCreateCalm = false;

  /** @param isOfField Whether a component uses it, so that its callbacks keep the world from rest. */
  constructor(
    run: Run,
    readonly name: string,
    readonly isOfField: boolean,
  ) {
    this.id = run.dice.roll();
    this.capacity = run.dice.between(2, 6);
    const initialCount = run.dice.between(0, this.capacity);
    run.note(`${name} = new ObjectPool({ capacity: ${this.capacity}, initialCount: ${initialCount} })`);
    const callback = (kind: string, check?: () => void) => run.callback(kind, { isRestless: isOfField, check });
    const options = {
      name,
      capacity: this.capacity,
      initialCount,
      create: () => {
        if (!this.isCreateCalm) callback('create');
        this.made.push(named(`${name}Item${this.made.length}`, { id: run.dice.roll(), disposals: 0 }));
        return this.made[this.made.length - 1];
      },
      reset: (item: Item) => callback('reset', () => ensure(!this.mine.has(item), `${name} resets a lent object`)),
      dispose: (item: Item) =>
        callback("a pool's dispose", () => ensure(item.disposals++ === 0, `${name} disposes an object twice`)),
    };
    this.real = run.calmly(() => new ObjectPool(options));
  }

  /** @param held What entities hold. */
  verify(held: readonly Item[]): void {
    const kept = this.made.filter(({ disposals }) => disposals === 0);
    ensureSame(this.real.createdCount, kept.length, `${this.name}.createdCount`);
    if (this.isDisposed) return ensureSame(kept.length, 0, `what the disposed ${this.name} keeps`);
    const lent = [...this.mine, ...held];
    ensure(new Set(lent).size === lent.length, `an object of ${this.name} has two owners`);
    for (const item of lent) ensure(kept.includes(item), `${this.name} has lent an object that it does not have`);
    ensureSame(this.real.liveCount, lent.length, `${this.name}.liveCount`);
  }
}

function acquire({ run, world }: Game, pool: Pool): void {
  const count = pool.mine.size + (pool.isOfField ? world.holdersOf('Voice').length : 0);
  const { isDone, value } = run.send<Item>(pool, run.dice.oneOf(['acquire', 'tryAcquire']), [], {
    refused: pool.isDisposed,
    // In a callback, more may be on their way out or in.
    full: run.depth > 0 ? 'maybe' : count === pool.capacity,
    ifDisturbed: () => ({ refused: maybe(pool.isDisposed) }),
  });
  if (!isDone) return;
  ensure(!pool.mine.has(value), `${pool.name} lends an object twice`);
  pool.mine.add(value);
}

function release({ run, pools }: Game, pool: Pool): void {
  const { dice } = run;
  const from = dice.chance(0.15) ? (dice.pick(pools) as Pool) : pool;
  const item = dice.pick(dice.chance(0.8) ? [...from.mine] : from.made);
  // A pool cannot tell an old owner from a new one, such as an entity.
  if (item === undefined || (from === pool && pool.isOfField && !pool.mine.has(item))) return;
  const refused = !pool.mine.delete(item) && !pool.isDisposed;
  if (refused) run.seen.add(from === pool ? 'stale pooled object' : 'foreign pooled object');
  run.send(pool, 'release', [item], { refused });
}

const withPool = (command: (game: Game, pool: Pool) => void) => (game: Game) =>
  command(game, game.run.dice.pick(game.pools) as Pool);

export const poolCommands: Commands = {
  acquire: [5, withPool(acquire)],
  releaseObject: [5, withPool(release)],
  disposePool: [
    0.5,
    withPool(({ run, pools }, pool) => {
      if (pool.isOfField && run.dice.chance(0.7)) return;
      pool.isDisposed = true;
      run.send(pool, 'dispose');
      if (pools.length < 4) pools.push(new Pool(run, `pool${pools.length}`, false));
    }),
  ],
};
