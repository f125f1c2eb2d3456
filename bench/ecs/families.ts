// A parent with three children that go with it, in each library. Every entity has two components, and two queries.
import type * as ours from 'stillheap/bitecs';

export interface Families {
  spawn(slot: number): void;
  remove(slot: number): void;
  /** Runs the frame's queries. */
  count(): number;
  countChildren(slot: number): number;
  /** Adds an entity for good, so that the next families get other ids in other roles. */
  shiftIds(): void;
}

interface Options {
  /** Only for `bySpawn`, which needs a memory. */
  readonly entities?: number;
  readonly bySpawn?: boolean;
  /** The same four entities without the relation, removed one by one. */
  readonly isUnrelated?: boolean;
}

export function bitecsFamilies(ecs: typeof ours, { entities = 0, bySpawn, isUnrelated }: Options): Families {
  const { addComponent, addEntity, query, removeEntity } = ecs;
  const world = ecs.createWorld();
  const [Position, Health] = [{ x: [] }, { hp: [] }];
  const ChildOf = ecs.createRelation(ecs.withAutoRemoveSubject);
  const Kind = bySpawn ? ecs.createMemory(world, { entities }).archetype(Position, Health) : undefined;
  const [living, placed] = [[Position, Health], [Position]];
  const children: unknown[] = [Position, undefined];
  const eids: number[] = [];

  function add(): number {
    const eid = addEntity(world);
    addComponent(world, eid, Position);
    addComponent(world, eid, Health);
    return eid;
  }

  return {
    spawn(slot) {
      const parent = (eids[slot * 4] = Kind ? Kind.spawn() : add());
      for (let child = 1; child < 4; child++) {
        const eid = (eids[slot * 4 + child] = Kind ? Kind.spawnChild(ChildOf, parent) : add());
        if (!Kind && !isUnrelated) addComponent(world, eid, ChildOf(parent));
      }
    },
    remove(slot) {
      for (let member = isUnrelated ? 3 : 0; member >= 0; member--) removeEntity(world, eids[slot * 4 + member]);
    },
    count: () => query(world, living).length + query(world, placed).length,
    countChildren(slot) {
      children[1] = ChildOf(eids[slot * 4]);
      return query(world, children).length;
    },
    shiftIds: () => void addEntity(world),
  };
}

/** Loaded only in its own process: koota changes `Number.prototype`. */
export async function kootaFamilies(): Promise<Families> {
  const { createQuery, createWorld, relation, trait } = await import('koota');
  const [Position, Health] = [trait({ x: 0 }), trait({ hp: 0 })];
  const ChildOf = relation({ autoDestroy: 'orphan' });
  const world = createWorld();
  const [living, placed] = [createQuery(Position, Health), createQuery(Position)];
  const parents: ReturnType<typeof world.spawn>[] = [];
  return {
    spawn(slot) {
      const parent = (parents[slot] = world.spawn(Position, Health));
      for (let child = 1; child < 4; child++) world.spawn(Position, Health, ChildOf(parent));
    },
    remove: (slot) => parents[slot].destroy(),
    count: () => world.query(living).length + world.query(placed).length,
    countChildren: (slot) => world.query(Position, ChildOf(parents[slot])).length,
    shiftIds: () => void world.spawn(),
  };
}
