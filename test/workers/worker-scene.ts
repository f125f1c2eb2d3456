import { bool, f32, fixedArray, smallVector, u32, u8 } from 'stillheap';
import { addComponent, createMemory, createWorld, query } from 'stillheap/bitecs';
import { system, TASKS } from './worker-system.js';

export function createScene(options) {
  const world = createWorld();
  const memory = createMemory(world, { entities: 1000, shared: true });
  const Body = memory.component('Body', { x: f32, thread: u8, path: smallVector(f32, 1), isOdd: bool });
  const Boss = memory.component('Boss', { hp: u32, aim: fixedArray(f32, 2) }, { capacity: 20 });
  const Bodies = memory.archetype(Body);
  for (let eid = 1; eid <= 1000; eid++) if (Bodies.spawn() % 50 === 0) addComponent(world, eid, Boss);
  const team = memory.share({ Body, Boss }, options);
  const terms = [Body];
  const frame = (task = TASKS.move) => {
    team.run(query(world, terms), system, task);
    memory.endFrame();
  };
  /** Runs of a few entities, which need not be alive. Only the workers do anything. */
  const repeat = (task: number, runs: number) => {
    for (let run = 0; run < runs; run++) team.run([1, 2, 3, 50], () => {}, task);
  };
  return { world, memory, Body, Boss, team, frame, repeat };
}
