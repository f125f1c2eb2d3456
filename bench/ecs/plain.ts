// No library: an object for each entity, and a hand-kept array in the place of each query.
import { DELTA, type Scene } from './scene.js';

class Entity {
  x = 0;
  y = 0;
  speedX = 1;
  speedY = 2;
  movingIndex = 0;
  targetIndex = 0;
  livingIndex = 0;
  markedIndex = 0;

  constructor(readonly hp: number) {}
}

/** Fills the hole at `index` with the last entity, and returns that one. */
function swapRemove(list: Entity[], index: number): Entity {
  const last = list[list.length - 1];
  list[index] = last;
  list.pop();
  return last;
}

export function createScene(): Scene {
  const slots: Entity[] = [];
  const moving: Entity[] = [];
  const targets: Entity[] = [];
  const living: Entity[] = [];
  const marked: Entity[] = [];
  return {
    spawn(slot, hp) {
      const entity = new Entity(hp);
      entity.movingIndex = moving.push(entity) - 1;
      entity.targetIndex = targets.push(entity) - 1;
      entity.livingIndex = living.push(entity) - 1;
      slots[slot] = entity;
    },
    remove(slot) {
      const { movingIndex, targetIndex, livingIndex, hp } = slots[slot];
      swapRemove(moving, movingIndex).movingIndex = movingIndex;
      swapRemove(targets, targetIndex).targetIndex = targetIndex;
      swapRemove(living, livingIndex).livingIndex = livingIndex;
      return hp;
    },
    addTag(slot) {
      slots[slot].markedIndex = marked.push(slots[slot]) - 1;
    },
    removeTag(slot) {
      const { markedIndex } = slots[slot];
      swapRemove(marked, markedIndex).markedIndex = markedIndex;
    },
    move() {
      for (let index = 0; index < moving.length; index++) {
        const entity = moving[index];
        entity.x += entity.speedX * DELTA;
        entity.y += entity.speedY * DELTA;
      }
    },
    yOf: (slot) => slots[slot].y | 0,
    frame: (work) => work() + moving.length + targets.length + living.length + marked.length,
  };
}
