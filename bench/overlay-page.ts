import { f32, HandleTable, handle, i32, ObjectPool, pooled, Profiler, smallVector } from 'stillheap';
import { addComponent, createMemory, createWorld, removeEntity } from 'stillheap/bitecs';

export { mountOverlay } from 'stillheap/overlay';

const ENTITIES = 20_000;
const REPLACED = 50;
const SYSTEMS = ['steer', 'move', 'collide', 'spawn'];

/** A game with something in every part of the panel. It draws nothing, and its clock is simulated. */
export function createGame() {
  const world = createWorld();
  const memory = createMemory(world, { entities: 25_000, frameBytes: 256 * 1024, spillBytes: 1024 * 1024 });
  const textures = new HandleTable<string>({ name: 'textures', capacity: 16 });
  const sprites = new ObjectPool({ name: 'sprites', capacity: 22_000, create: () => ({}) });
  const Position = memory.component('Position', { x: f32, y: f32 });
  const Path = memory.component('Path', { points: smallVector(i32, 4) });
  const View = memory.component('View', { sprite: pooled(sprites), texture: handle(textures) });
  const Boss = memory.component('Boss', { hp: f32 }, { capacity: 4 });
  const Walker = memory.archetype(Position, Path, View);
  for (const name of ['ship', 'bullet', 'spark']) textures.create(name);

  let seed = 1;
  const random = (limit: number): number => (seed = (seed * 75) % 65_537) % limit;
  const spawn = (): number => {
    const eid = Walker.spawn();
    for (let count = random(4) === 0 ? 5 + random(12) : 2; count > 0; count--) Path.points.push(eid, count);
    return eid;
  };
  const entities = Int32Array.from({ length: ENTITIES }, spawn);
  for (let index = 0; index < Boss.hp.length; index++) addComponent(world, entities[index], Boss);

  let nowUs = 0;
  const profiler = new Profiler({ clock: () => nowUs / 1000 });
  const work = (name: string, meanUs: number): void => {
    profiler.begin(name);
    nowUs += meanUs + random(meanUs >> 1);
    profiler.end();
  };

  function frame(): void {
    const startUs = nowUs;
    profiler.beginFrame();
    profiler.begin('simulate');
    for (let index = 0; index < SYSTEMS.length; index++) work(SYSTEMS[index], 600 + 400 * index);
    for (let count = 0; count < REPLACED; count++) {
      const index = random(ENTITIES);
      removeEntity(world, entities[index]);
      entities[index] = spawn();
    }
    memory.frame.allocate(60_000 + random(30_000));
    memory.endFrame();
    profiler.end();
    work('draw', random(90) === 0 ? 13_000 : 2000);
    nowUs += 300;
    profiler.endFrame();
    nowUs = startUs + (nowUs - startUs > 16_667 ? 33_334 : 16_667);
  }

  return { profiler, memory, frame };
}
