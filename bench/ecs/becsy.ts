// becsy at its fastest: the `perf` build, which has no checks, and `sparse` storage. All work happens inside systems.
import type * as Becsy from '@lastolivegames/becsy';
import { DELTA, type Scene, type SceneOptions } from './scene.js';

// That build comes without types of its own.
const { System, Type, World }: typeof Becsy = await import(import.meta.resolve('@lastolivegames/becsy/lib/perf.js'));

class Position {
  static schema = { x: Type.float32, y: Type.float32 };
  declare x: number;
  declare y: number;
}

class Velocity {
  static schema = { x: { type: Type.float32, default: 1 }, y: { type: Type.float32, default: 2 } };
  declare x: number;
  declare y: number;
}

class Health {
  static schema = { hp: Type.int32 };
  declare hp: number;
}

class Tag {}

export async function createScene({ entities, tagged }: SceneOptions): Promise<Scene> {
  const slots: Becsy.Entity[] = [];
  let work = (): number => 0;
  let sum = 0;
  const systems: { worker?: Worker; counter?: Counter } = {};

  class Worker extends System {
    readonly access = this.query((query) => query.using(Position, Velocity, Health, Tag).write);

    override initialize(): void {
      systems.worker = this;
    }

    override execute(): void {
      sum = work();
    }
  }

  // A query is brought up to date just before its system runs.
  class Counter extends System {
    readonly order = this.schedule((schedule) => schedule.after(Worker));
    readonly moving = this.query((query) => query.current.with(Position, Velocity));
    readonly targets = this.query((query) => query.current.with(Position, Health));
    readonly living = this.query((query) => query.current.with(Health));
    readonly marked = tagged ? this.query((query) => query.current.with(Position, Tag)) : undefined;

    override initialize(): void {
      systems.counter = this;
    }

    override execute(): void {
      sum += this.moving.current.length + this.targets.current.length + this.living.current.length;
      sum += this.marked?.current.length ?? 0;
    }
  }

  const world = await World.create({
    defs: [Position, Velocity, Health, Tag, Worker, Counter],
    defaultComponentStorage: 'sparse',
    // Deleted entities and their components linger for a frame or two.
    maxEntities: entities * 2,
    maxLimboComponents: entities,
  });
  const { worker, counter } = systems;
  if (worker === undefined || counter === undefined) throw new Error('becsy did not initialise its systems.');

  return {
    spawn(slot, hp) {
      slots[slot] = worker.createEntity(Position, Velocity, Health, { hp }).hold();
    },
    remove(slot) {
      const { hp } = slots[slot].read(Health);
      slots[slot].delete();
      return hp;
    },
    addTag: (slot) => slots[slot].add(Tag),
    removeTag: (slot) => slots[slot].remove(Tag),
    move() {
      for (const entity of counter.moving.current) {
        const position = entity.write(Position);
        const velocity = entity.read(Velocity);
        position.x += velocity.x * DELTA;
        position.y += velocity.y * DELTA;
      }
    },
    yOf: (slot) => slots[slot].read(Position).y | 0,
    async frame(nextWork) {
      work = nextWork;
      await world.execute();
      return sum;
    },
  };
}
