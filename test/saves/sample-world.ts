// The game that fixtures/version-1.save was written by. That file is a promise: never write it again.
import { bool, entityRef, f32, f64, fixedArray, fixedString, handle, HandleTable, i16, i32, i8, u16 } from 'stillheap';
import { ObjectPool, objectRef, pooled, smallString, smallVector, staticVector, u32, u8 } from 'stillheap';
import * as ecs from 'stillheap/bitecs';

export const [CUBE, APPLE] = [{ name: 'cube' }, { name: 'apple' }];
export const NUMBERS = { a: -128, b: 255, c: -32768, d: 65535, e: -(2 ** 31), f: 2 ** 32 - 1, g: 0.5, h: Math.PI };
export const PARTS = { on: true, axis: [0.5, -2], path: [1, 2, 3], slots: [-1], tag: 'örc', story: 'a long way 🧀' };
export const NOTE = [undefined, null, false, true, 300, -1.5, 'twice', 'twice', 2n ** 70n, { bits: Uint16Array.of(7) }];

export function declareSample() {
  const world = ecs.createWorld();
  const memory = ecs.createMemory(world, { entities: 40, heapBytes: 1 << 18 });
  const sounds = new HandleTable<string>({ capacity: 2, keyOf: (name) => name });
  const voices = new ObjectPool({ capacity: 2, create: () => ({ volume: 0 }) });
  const Numbers = memory.component('Numbers', { a: i8, b: u8, c: i16, d: u16, e: i32, f: u32, g: f32, h: f64 });
  const parts = {
    on: bool,
    axis: fixedArray(f32, 2),
    path: smallVector(f64, 2),
    slots: staticVector(i16, 3),
    tag: fixedString(8),
    story: smallString(4),
    friend: entityRef,
    sound: handle(sounds),
    mesh: objectRef<object>(),
    voice: pooled(voices),
  };
  const Parts = memory.component('Parts', parts, { capacity: 3 });
  const Tag = memory.component('Tag', {});
  const Plain = { speed: new Float32Array(41), size: { width: [] as number[] }, note: [] as unknown[] };
  const ChildOf = ecs.createRelation(ecs.withAutoRemoveSubject);
  const Owes = ecs.createRelation(ecs.withStore(() => ({ sum: new Int16Array(41) })));
  const options: ecs.SaveOptions = {
    version: 7,
    components: { Plain },
    relations: { ChildOf, Owes },
    keys: {
      Owes: { keyOf: () => 'apple', fromKey: () => APPLE },
      'Parts.sound': { fromKey: String },
      'Parts.mesh': { keyOf: () => 12, fromKey: (key) => key === 12 && CUBE },
      'Parts.voice': { keyOf: (voice) => voice, fromKey: (saved, voice: object) => Object.assign(voice, saved) },
    },
  };
  return { world, memory, options, sounds, Numbers, Parts, Tag, Plain, ChildOf, Owes };
}

export function buildSample() {
  const sample = declareSample();
  const { world, memory, sounds, Numbers, Parts, Tag, Plain, ChildOf, Owes } = sample;
  const { addComponent, addEntity, query, removeEntity, Not, Or, Wildcard } = ecs;
  query(world, [Tag], ecs.asBuffer);
  query(world, [Or(Numbers, Plain), Not(Owes('bank'), ChildOf(3))]);
  for (let eid = 1; eid <= 20; eid++) addEntity(world, ...(eid <= 2 ? [Parts] : []));
  query(world, [ChildOf(1)]);
  for (const eid of [9, 4, 6, 5]) addComponent(world, eid, Tag);
  for (const eid of [7, 4, 5]) addComponent(world, eid, ChildOf(1));
  addComponent(world, 8, ChildOf(7));
  addComponent(world, 10, Owes(Wildcard));
  ecs.removeComponent(world, 1, Parts);
  for (const [sum, target] of [3, 'bank', APPLE as never].entries()) {
    addComponent(world, 2, Owes(target));
    Owes(target).sum[2] = -sum - 1;
  }
  query(world, [Wildcard(ChildOf), ecs.Hierarchy(ChildOf)]);
  const values = { ...PARTS, friend: 3, sound: sounds.create('hiss'), mesh: CUBE };
  for (const eid of [12, 11]) removeEntity(world, eid);
  const hero = memory.archetype(Numbers, Parts, Plain).with(Numbers, NUMBERS).with(Parts, values).spawn();
  [Parts.voice.get(hero).volume, Plain.speed[hero], Plain.size.width[hero], Plain.note[hero]] = [3, 1.5, 0.1, NOTE];
  const prefab = ecs.addPrefab(world);
  for (const component of [Tag, Numbers]) addComponent(world, prefab, component);
  addEntity(world, ecs.IsA(prefab));
  for (const eid of [4, 15]) removeEntity(world, eid);
  return sample;
}
