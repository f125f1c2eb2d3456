// Frames that must make no garbage. Each export sets a world up and returns its step, for Node and for Chromium.
import { f32, f64, fixedArray, i16, i32, i8, u16, u32, u8 } from 'stillheap';
import * as ecs from 'stillheap/bitecs';
import { setUpEveryField } from '../../stores/every-field.js';
import { setUp } from '../support.js';

const ROUNDS = 50;

/** A step that makes an entity and removes it, many times. */
function churn(world: ecs.World, memory: ecs.Memory, make: () => number) {
  return () => {
    for (let round = 0; round < ROUNDS; round++) ecs.removeEntity(world, make());
    memory.endFrame();
  };
}

export function fixedArrays() {
  const { world, memory } = setUp();
  const components = [i8, u8, i16, u16, i32, u32, f32, f64].map((type) =>
    memory.component(type.name, { axis: fixedArray(type, 3) }),
  );
  const eid = ecs.addEntity(world, ...components);
  const fields = components.map(({ axis }) => axis);
  const outs = [new Float32Array(3), [0.5, 0.5, 0.5]];
  return () => {
    for (let round = 0; round < ROUNDS * 8; round++) {
      const field = fields[round & 7];
      field.copyFrom(eid, field.copyTo(eid, outs[(round >> 3) & 1]));
      fields[6].set(eid, 1, fields[7].get(eid, 2) + 0.25);
      fields[7].set(eid, 2, fields[6].get(eid, 1) * 0.5);
    }
  };
}

export function templates() {
  const { world, memory, All, values } = setUpEveryField();
  const Seen = memory.component('Seen', { x: f32 });
  const kind = memory.archetype().with(All, values);
  const observed = kind.with(Seen, { x: 0.5 });
  ecs.observe(world, ecs.onAdd(Seen), () => {});
  let turn = 0;
  return churn(world, memory, () => ((turn ^= 1) === 0 ? kind.spawn() : observed.trySpawn()));
}

export function clones() {
  const { world, memory, All, values } = setUpEveryField({ capacity: 4 });
  const Plain = { x: new Float32Array(101), count: Array(101).fill(1) };
  const original = memory.archetype(Plain).with(All, values).spawnChild(ecs.createRelation(), values.target);
  Plain.x[original] = 0.5;
  return churn(world, memory, () => ecs.cloneEntity(world, original));
}

export function instances() {
  const { world, memory, All, values } = setUpEveryField();
  ecs.carryValues(memory);
  const prefab = ecs.addPrefab(world);
  ecs.setComponent(world, prefab, All, values);
  return churn(world, memory, () => ecs.addEntity(world, ecs.IsA(prefab)));
}

export function eventsAndLocalState() {
  const { world, memory, schema, values } = setUpEveryField();
  const { path, mesh, x } = schema;
  const Hit = ecs.declareEvent(memory, 'Hit', { path, mesh, x });
  const Selected = memory.component('Selected', { x }, { local: true });
  const eids = Array.from({ length: ROUNDS }, () => ecs.addEntity(world));
  const [snapshot, selected] = [memory.createSnapshot(), [Selected]];
  return () => {
    memory.save(snapshot);
    for (let index = 0; index < ROUNDS; index++) {
      if (!ecs.addComponent(world, eids[index], Selected)) ecs.removeComponent(world, eids[index], Selected);
    }
    memory.restore(snapshot);
    ecs.query(world, selected);
    for (let index = 0; index < ROUNDS; index++) {
      ecs.addComponent(world, eids[index], Hit.next);
      Hit.next.x[eids[index]] += 0.5;
      Hit.next.path.copyFrom(eids[index], values.path);
      Hit.next.mesh.set(eids[index], values.mesh);
    }
    memory.endFrame();
  };
}
