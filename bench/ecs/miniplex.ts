// As miniplex's README advises: queries made once, and iterated with `for...of`.
import { World } from 'miniplex';
import { DELTA, type Scene, type SceneOptions } from './scene.js';

interface Entity {
  position: { x: number; y: number };
  velocity: { x: number; y: number };
  health: number;
  tag?: true;
}

export function createScene({ tagged }: SceneOptions): Scene {
  const world = new World<Entity>();
  const moving = world.with('position', 'velocity').connect();
  const targets = world.with('position', 'health').connect();
  const living = world.with('health').connect();
  const marked = tagged ? world.with('position', 'tag').connect() : undefined;
  const slots: Entity[] = [];
  return {
    spawn(slot, hp) {
      slots[slot] = world.add({ position: { x: 0, y: 0 }, velocity: { x: 1, y: 2 }, health: hp });
    },
    remove: (slot) => world.remove(slots[slot]).health,
    addTag: (slot) => world.addComponent(slots[slot], 'tag', true),
    removeTag: (slot) => world.removeComponent(slots[slot], 'tag'),
    move() {
      for (const { position, velocity } of moving) {
        position.x += velocity.x * DELTA;
        position.y += velocity.y * DELTA;
      }
    },
    yOf: (slot) => slots[slot].position.y | 0,
    frame: (work) => work() + moving.size + targets.size + living.size + (marked?.size ?? 0),
  };
}
