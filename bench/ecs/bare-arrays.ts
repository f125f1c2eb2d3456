// The floor for iteration: four typed arrays and a loop. Each step returns what `iterate` would.
import type { Step } from '../suite.js';
import { DELTA } from './scene.js';

function createColumns(entities: number, x: number, y: number): { x: Float32Array; y: Float32Array } {
  return { x: new Float32Array(entities + 1).fill(x), y: new Float32Array(entities + 1).fill(y) };
}

const outcome = (y: Float32Array, entities: number): number => (y[1] | 0) + (y[entities] | 0) + 3 * entities;

/** Visits a list of ids, as any system over a query must. */
export function byIdList(entities: number): Step {
  const Position = createColumns(entities, 0, 0);
  const Velocity = createColumns(entities, 1, 2);
  const ids = Array.from({ length: entities }, (_, index) => index + 1);
  return () => {
    const { x, y } = Position;
    const { x: speedX, y: speedY } = Velocity;
    for (let index = 0; index < ids.length; index++) {
      const eid = ids[index];
      x[eid] += speedX[eid] * DELTA;
      y[eid] += speedY[eid] * DELTA;
    }
    return outcome(y, entities);
  };
}

export function inOrder(entities: number): Step {
  const Position = createColumns(entities, 0, 0);
  const Velocity = createColumns(entities, 1, 2);
  return () => {
    const { x, y } = Position;
    const { x: speedX, y: speedY } = Velocity;
    for (let eid = 1; eid <= entities; eid++) {
      x[eid] += speedX[eid] * DELTA;
      y[eid] += speedY[eid] * DELTA;
    }
    return outcome(y, entities);
  };
}
