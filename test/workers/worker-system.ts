// The system that the worker tests run on every thread.
import { f32, type FixedArrayField, type Slice, type VectorField } from 'stillheap';

export const TASKS = { move: 0, cull: 1, fail: 2, touchList: 3, hang: 4, sign: 5, failBare: 6, dawdle: 7 };

export function system(slice: Slice, thread = 0) {
  const { entities, start, end, task, components } = slice;
  const { Body, Boss } = components as Record<string, Record<string, Float32Array & VectorField>>;
  const aim = Boss.aim as unknown as FixedArrayField;
  if (thread > 0 && task === TASKS.fail) throw new RangeError('out of 🧀');
  if (thread > 0 && task === TASKS.touchList) Body.path.clear(entities[start]);
  if (thread > 0 && task === TASKS.hang) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  if (thread > 0 && task === TASKS.failBare) throw Object.create(null);
  if (thread > 0 && task === TASKS.dawdle) {
    // Until the test lets it go, by a flag in a row that no entity has.
    while (Atomics.load(Body.thread as never, 0) === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    slice.removeLater(entities[start]);
    throw new RangeError('too late');
  }
  const scratch = slice.frame.vector(f32);
  for (let index = start; index < end; index++) {
    const eid = entities[index];
    if (task === TASKS.sign) Body.thread[eid] = thread;
    if (task === TASKS.cull && eid % 3 === 0) slice.removeLater(eid);
    if (task !== TASKS.move) continue;
    scratch.push(Body.x[eid] * 0.5);
    Body.x[eid] = scratch.get(index - start) + eid;
    Body.isOdd[eid] = eid & 1;
    if (eid % 50 !== 0) continue;
    Boss.hp[slice.rowOf(Boss, eid)] += eid;
    aim.set(eid, 1, aim.get(eid, 1) + 0.25);
  }
}

export const METER_TASK = 100;
export const CONTROL_TASK = 101;
const kept: unknown[] = [undefined];

/** A worker's `system`, but that under CONTROL_TASK it makes one small object. */
export function meteredSystem(slice: Slice) {
  system(slice, 1);
  if (slice.task === CONTROL_TASK) kept[0] = { kept };
}
