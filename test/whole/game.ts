// One game under test: a world, its memory and its heap, beside the model of each.
import { byId, createMemory, createWorld, type Memory } from 'stillheap/bitecs';
import { Arena, Things } from './bytes/things.js';
import { named, show, type Run } from './engine/run.js';
import { Table } from './objects/handles.js';
import { Pool } from './objects/pools.js';
import type { Save, Shot } from './world/history.js';
import type { Template } from './world/spawning.js';
import { WorldModel } from './world/world.js';

/** By name: how often it is chosen beside others, and what it does. */
export type Commands = Record<string, readonly [weight: number, command: (game: Game) => unknown]>;

export type Options = ReturnType<typeof chooseOptions>;

/** Tight enough for every budget to run out. */
function chooseOptions({ dice }: Run) {
  return {
    entities: dice.between(4, 10),
    edges: dice.between(1, 6),
    heapBytes: dice.oneOf([96_000, 160_000]),
    frameBytes: dice.oneOf([600, 4000, 16_000]),
    spillBytes: dice.oneOf([160, 512, 32_000]),
    frameVectors: dice.oneOf([0, 2, 256]),
    debug: dice.chance(0.3),
    shared: dice.chance(0.3),
    queryOrder: dice.oneOf([undefined, undefined, named('byId', byId)]),
  };
}

export class Game {
  readonly options: Options;
  readonly memory: Memory;
  readonly world: WorldModel;
  readonly things: Things;
  readonly frame: Arena;
  /** The first pool and the first table are those of the components. */
  readonly pools: Pool[];
  readonly tables: Table[];
  readonly templates: Template[] = [];
  readonly shots: Shot[] = [];
  readonly saves: Save[] = [];
  /** A save or a load is under way. */
  isRewriting = false;
  isDisposed = false;

  constructor(readonly run: Run) {
    const world = named('world', createWorld());
    this.options = chooseOptions(run);
    run.note(`memory = createMemory(world, ${show(this.options)})`);
    this.memory = named('memory', createMemory(world, this.options));
    this.pools = [new Pool(run, 'voices', true), new Pool(run, 'pool1', false)];
    this.tables = [new Table(run, 'sounds', true), new Table(run, 'table1', false)];
    this.world = new WorldModel(run, world, this.memory, this.options, this.pools[0], this.tables[0]);
    this.things = new Things(run);
    this.frame = this.things.add(new Arena('frame', this.memory.frame, undefined, { isChecked: this.options.debug }));
    run.seen.add(`debug: ${this.options.debug}`);
  }
}
