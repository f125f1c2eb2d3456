// The work of each suite, written once for every scene. A step returns a small integer that depends on all it did.
import type { Step } from '../suite.js';
import type { Scene } from './scene.js';

async function populate(scene: Scene, entities: number): Promise<void> {
  await scene.frame(() => {
    for (let slot = 0; slot < entities; slot++) scene.spawn(slot, slot % 97);
    return 0;
  });
}

/** Removes the `batch` oldest entities, then spawns as many. */
function replacer(scene: Scene, entities: number, batch: number): () => number {
  let first = 0;
  return () => {
    const end = first + batch;
    let lostHp = 0;
    for (let slot = first; slot < end; slot++) lostHp += scene.remove(slot);
    for (let slot = first; slot < end; slot++) scene.spawn(slot, (slot + lostHp) & 127);
    first = end % entities;
    return lostHp;
  };
}

export async function replace(scene: Scene, entities: number, batch: number): Promise<Step> {
  await populate(scene, entities);
  const work = replacer(scene, entities, batch);
  return () => scene.frame(work);
}

export async function replaceAndMove(scene: Scene, entities: number, batch: number): Promise<Step> {
  await populate(scene, entities);
  const replaceBatch = replacer(scene, entities, batch);
  const work = (): number => {
    scene.move();
    return replaceBatch();
  };
  return () => scene.frame(work);
}

/** One step goes from no entities to all and back, `batch` a frame. */
export function swing(scene: Scene<number>, entities: number, batch: number): Step {
  let first = 0;
  const grow = (): number => {
    for (let slot = first; slot < first + batch; slot++) scene.spawn(slot, slot % 97);
    return 0;
  };
  const shrink = (): number => {
    let lostHp = 0;
    for (let slot = first; slot < first + batch; slot++) lostHp += scene.remove(slot);
    return lostHp;
  };
  return () => {
    let sum = 0;
    for (first = 0; first < entities; first += batch) sum += scene.frame(grow);
    for (first = 0; first < entities; first += batch) sum += scene.frame(shrink);
    return sum;
  };
}

/** Each frame takes the tag off one batch and puts it on the next. */
export async function tag(scene: Scene, entities: number, batch: number): Promise<Step> {
  await populate(scene, entities);
  let first = 0;
  const addTags = (): number => {
    for (let slot = first; slot < first + batch; slot++) scene.addTag(slot);
    return first;
  };
  const work = (): number => {
    for (let slot = first; slot < first + batch; slot++) scene.removeTag(slot);
    first = (first + batch) % entities;
    return addTags();
  };
  await scene.frame(addTags);
  return () => scene.frame(work);
}

export async function queryAgain(
  scene: Scene & { runQueries(): number },
  entities: number,
  times: number,
): Promise<Step> {
  await populate(scene, entities);
  return () => {
    let sum = 0;
    for (let time = 0; time < times; time++) sum += scene.runQueries();
    return sum;
  };
}

export async function iterate(scene: Scene, entities: number): Promise<Step> {
  await populate(scene, entities);
  const work = (): number => {
    scene.move();
    return (scene.yOf(0) + scene.yOf(entities - 1)) | 0;
  };
  return () => scene.frame(work);
}
