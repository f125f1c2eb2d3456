import * as stock from 'bitecs';
import { f32, i32 } from 'stillheap';
import * as ours from 'stillheap/bitecs';
import { DELTA, type Scene, type SceneOptions } from './scene.js';

type Calls = Pick<typeof stock, 'addEntity' | 'removeEntity' | 'addComponent' | 'removeComponent' | 'query'>;

interface Game {
  readonly world: stock.World;
  readonly Position: { readonly x: Float32Array; readonly y: Float32Array };
  readonly Velocity: { readonly x: Float32Array; readonly y: Float32Array };
  readonly Health: { readonly hp: Int32Array };
  readonly Tag: object;
  /** Replaces `addEntity` and the three `addComponent` calls. */
  readonly archetype?: { spawn(): number };
  readonly memory?: { endFrame(): void };
}

export interface BitecsOptions extends SceneOptions {
  /** Counts the entities through an `onAdd` and an `onRemove` observer. */
  readonly observed?: boolean;
  /** Adds this many parents that take no part in the work, each with `CHILDREN` entities that are `ChildOf` it. */
  readonly parents?: number;
  /** Adds this many queries that the scene's entities never match. */
  readonly idleQueries?: number;
}

export interface BitecsScene extends Scene<number> {
  runQueries(): number;
}

const CHILDREN = 10;

const capacityFor = ({ entities, parents = 0 }: BitecsOptions): number => entities + parents * (CHILDREN + 1);

function addFamilies({ addEntity, addComponent, query }: Calls, { world, Position }: Game, parents: number): void {
  const ChildOf = stock.createRelation(stock.withAutoRemoveSubject);
  for (let family = 0; family < parents; family++) {
    const parent = addEntity(world);
    addComponent(world, parent, Position);
    for (let index = 0; index < CHILDREN; index++) {
      const child = addEntity(world);
      addComponent(world, child, Position);
      addComponent(world, child, ChildOf(parent));
    }
  }
  if (query(world, [ChildOf(stock.Wildcard)]).length !== parents * CHILDREN) throw new Error('Children are missing.');
}

/**
 * Queries for other kinds of entity, over 40 tags that the scene's entities lack. Most name two tags. 60 name a tag and
 * one of `shared`, as many of a game's queries name its Position.
 */
export function addIdleQueries(query: Calls['query'], world: stock.World, shared: object[], count: number): void {
  const tags = Array.from({ length: Math.min(count, 40) }, () => ({}));
  for (let index = 0; index < count; index++) {
    const lap = Math.floor(index / tags.length);
    const other = index % 2 === 0 && lap < shared.length ? shared[lap] : tags[(index + lap + 1) % tags.length];
    query(world, [other, tags[index % tags.length]]);
  }
}

/** One game for both: only the import of `calls` and the making of the columns differ. */
function createScene(calls: Calls, game: Game, options: BitecsOptions): BitecsScene {
  const { addEntity, removeEntity, addComponent, removeComponent, query } = calls;
  const { world, Position, Velocity, Health, Tag, archetype, memory } = game;
  const { observed, tagged, parents } = options;
  const slots = new Int32Array(options.entities);
  const moving = [Position, Velocity];
  const targets = [Position, Health];
  const living = [Health];
  const marked = [Position, Tag];
  let observedCount = 0;
  if (observed) {
    stock.observe(world, stock.onAdd(Health), () => observedCount++);
    stock.observe(world, stock.onRemove(Health), () => observedCount--);
  }
  if (parents) addFamilies(calls, game, parents);
  addIdleQueries(query, world, [Position, Velocity, Health], options.idleQueries ?? 0);

  function addByCalls(): number {
    const eid = addEntity(world);
    addComponent(world, eid, Position);
    addComponent(world, eid, Velocity);
    addComponent(world, eid, Health);
    return eid;
  }

  function runQueries(): number {
    const livingCount = query(world, living).length;
    if (observed && observedCount !== livingCount) throw new Error('An observer missed an entity.');
    const taggedCount = tagged ? query(world, marked).length : 0;
    return query(world, moving).length + query(world, targets).length + livingCount + taggedCount;
  }

  return {
    spawn(slot, hp) {
      const eid = archetype === undefined ? addByCalls() : archetype.spawn();
      Position.x[eid] = 0;
      Position.y[eid] = 0;
      Velocity.x[eid] = 1;
      Velocity.y[eid] = 2;
      Health.hp[eid] = hp;
      slots[slot] = eid;
    },
    remove(slot) {
      const hp = Health.hp[slots[slot]];
      removeEntity(world, slots[slot]);
      return hp;
    },
    addTag: (slot) => void addComponent(world, slots[slot], Tag),
    removeTag: (slot) => removeComponent(world, slots[slot], Tag),
    move() {
      const entities = query(world, moving);
      const { x, y } = Position;
      const { x: speedX, y: speedY } = Velocity;
      for (let index = 0; index < entities.length; index++) {
        const eid = entities[index];
        x[eid] += speedX[eid] * DELTA;
        y[eid] += speedY[eid] * DELTA;
      }
    },
    yOf: (slot) => Position.y[slots[slot]] | 0,
    runQueries,
    frame(work) {
      const sum = work() + runQueries();
      memory?.endFrame();
      return sum;
    },
  };
}

export function stockScene(options: BitecsOptions): BitecsScene {
  const length = capacityFor(options) + 1;
  const game: Game = {
    world: stock.createWorld(),
    Position: { x: new Float32Array(length), y: new Float32Array(length) },
    Velocity: { x: new Float32Array(length), y: new Float32Array(length) },
    Health: { hp: new Int32Array(length) },
    Tag: {},
  };
  return createScene(stock, game, options);
}

export function stillheapScene(options: BitecsOptions & { readonly bySpawn?: boolean }): BitecsScene {
  const world = ours.createWorld();
  const memory = ours.createMemory(world, { entities: capacityFor(options) });
  const Position = memory.component('Position', { x: f32, y: f32 });
  const Velocity = memory.component('Velocity', { x: f32, y: f32 });
  const Health = memory.component('Health', { hp: i32 });
  const archetype = options.bySpawn ? memory.archetype(Position, Velocity, Health) : undefined;
  return createScene(ours, { world, Position, Velocity, Health, Tag: {}, archetype, memory }, options);
}
