// The fast forms from koota's README: queries made ahead with `createQuery`, and `useStores` with a hoisted callback.
import { createQuery, createWorld, getStore, trait, type Entity } from 'koota';
import { DELTA, type Scene, type SceneOptions } from './scene.js';

type Columns = { x: number[]; y: number[] };

export function createScene({ tagged }: SceneOptions): Scene {
  const Position = trait({ x: 0, y: 0 });
  const Velocity = trait({ x: 1, y: 2 });
  const Health = trait({ hp: 0 });
  const Tag = trait();
  const world = createWorld();
  const moving = createQuery(Position, Velocity);
  const targets = createQuery(Position, Health);
  const living = createQuery(Health);
  const marked = tagged ? createQuery(Position, Tag) : undefined;
  // A store exists once an entity has had its trait.
  world.spawn(Position, Health).destroy();
  const positions = getStore(world, Position);
  const healths = getStore(world, Health);
  const slots: Entity[] = [];

  function moveAll([position, velocity]: [Columns, Columns], entities: readonly Entity[]): void {
    for (let index = 0; index < entities.length; index++) {
      const eid = entities[index].id();
      position.x[eid] += velocity.x[eid] * DELTA;
      position.y[eid] += velocity.y[eid] * DELTA;
    }
  }

  return {
    spawn(slot, hp) {
      slots[slot] = world.spawn(Position, Velocity, Health);
      healths.hp[slots[slot].id()] = hp;
    },
    remove(slot) {
      const hp = healths.hp[slots[slot].id()];
      slots[slot].destroy();
      return hp;
    },
    addTag: (slot) => slots[slot].add(Tag),
    removeTag: (slot) => slots[slot].remove(Tag),
    move: () => void world.query(moving).useStores(moveAll),
    yOf: (slot) => positions.y[slots[slot].id()] | 0,
    frame: (work) =>
      work() +
      world.query(moving).length +
      world.query(targets).length +
      world.query(living).length +
      (marked ? world.query(marked).length : 0),
  };
}
