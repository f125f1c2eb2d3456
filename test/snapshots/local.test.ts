import fc from 'fast-check';
import { f32, smallVector } from 'stillheap';
import {
  addComponent,
  addEntity,
  createRelation,
  entityExists,
  getAllEntities,
  hasComponent,
  Not,
} from 'stillheap/bitecs';
import { query, removeComponent, removeEntity, rowOf } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { layouts, setUp } from '../stores/every-field.js';

const ChildOf = createRelation();

function createPeer(options = {}) {
  const { world, memory } = setUp({ entities: 8, heapBytes: 1 << 16 });
  const Unit = memory.component('Unit', { x: f32 });
  const Selected = memory.component('Selected', {}, { local: true });
  const Glow = memory.component('Glow', { level: f32, trail: smallVector(f32, 0) }, { ...options, local: true });
  return { world, memory, Unit, Selected, Glow, root: addEntity(world), snapshot: memory.createSnapshot() };
}

test.each(layouts)('local state is not in the checksum, and a restore leaves it as it is (%o)', (layout) => {
  const { world, memory, Unit, Selected, Glow, snapshot } = createPeer(layout);
  const [a, b] = [addEntity(world, Unit), addEntity(world, Unit)];
  const sum = memory.checksum();
  addComponent(world, a, Selected);
  memory.save(snapshot);
  removeComponent(world, a, Selected);
  for (const component of [Selected, Glow]) addComponent(world, b, component);
  Glow.level[rowOf(Glow, b)] = 0.5;
  Glow.trail.push(b, 2);
  expect(memory.checksum()).toBe(sum);
  memory.restore(snapshot);

  expect([query(world, [Selected]), Glow.level[rowOf(Glow, b)], Glow.trail.toArray(b)]).toEqual([[b], 0.5, [2]]);
  expect([hasComponent(world, a, Selected), memory.checksum()]).toEqual([false, sum]);
});

test('a player who selects things stays in step with one who does not, and the selection follows a model', () => {
  const kinds = ['spawn', 'remove', 'unit', 'select', 'glow', 'save', 'restore'] as const;
  const steps = fc.array(fc.tuple(fc.constantFrom(...kinds), fc.integer({ min: 2, max: 5 })), {
    minLength: 25,
    maxLength: 40,
  });
  fc.assert(
    fc.property(steps, (steps) => {
      const [player, other] = [createPeer(), createPeer()];
      const { world, Unit, Selected, Glow, root } = player;
      /** For each entity, a token for its life. A selection belongs to a life. */
      let lives = new Map<number, object>();
      let savedLives = new Map(lives);
      const selected = new Set<object | undefined>();
      for (const peer of [player, other]) peer.memory.save(peer.snapshot);
      for (const [kind, eid] of steps) {
        const exists = entityExists(world, eid);
        const toggle = (peer, component) =>
          (hasComponent(peer.world, eid, component) ? removeComponent : addComponent)(peer.world, eid, component);
        for (const peer of [other, player]) {
          if (kind === 'spawn' && getAllEntities(peer.world).length < 8)
            lives.set(addEntity(peer.world, peer.Unit, ChildOf(root)), {});
          if (kind === 'remove') removeEntity(peer.world, eid);
          if (kind === 'unit' && exists) toggle(peer, peer.Unit);
          if (kind === 'save') peer.memory.save(peer.snapshot);
          if (kind === 'restore') peer.memory.restore(peer.snapshot);
        }
        if (kind === 'remove') lives.delete(eid);
        if (kind === 'save') savedLives = new Map(lives);
        if (kind === 'restore') lives = new Map(savedLives);
        if (kind === 'glow' && exists) toggle(player, Glow);
        if (kind === 'select' && exists) {
          toggle(player, Selected);
          if (!selected.delete(lives.get(eid))) selected.add(lives.get(eid));
        }
        for (const life of selected) if (![...lives.values()].includes(life!)) selected.delete(life);

        const all = [...lives.keys()].sort((a, b) => a - b);
        const isSelected = (each: number) => selected.has(lives.get(each));
        const ask = (...terms) => [...query(world, terms)].sort((a, b) => a - b).join();
        expect([
          all.filter((each) => hasComponent(world, each, Selected)).join(),
          ask(Selected),
          ask(ChildOf(root), Selected),
          ask(Unit, Not(Selected)),
          query(world, [Unit]).join(),
          player.memory.checksum(),
        ]).toEqual([
          ...Array(3).fill(all.filter(isSelected).join()),
          all.filter((each) => hasComponent(world, each, Unit) && !isSelected(each)).join(),
          query(other.world, [other.Unit]).join(),
          other.memory.checksum(),
        ]);
      }
    }),
    { numRuns: Number(process.env.RUNS ?? 8) },
  );
});

test('a local component that one machine alone declares does not change the checksum', () => {
  const sums = [true, false].map((hasScreen) => {
    const { world, memory } = setUp({ heapBytes: 1 << 16 });
    if (hasScreen) memory.component('Hovered', { trail: smallVector(f32, 1) }, { local: true });
    addEntity(world, memory.component('Unit', { x: f32 }));
    return memory.checksum();
  });
  expect(sums[0]).toBe(sums[1]);
});

test('`local` is true or false, and contradicts `snapshot: true`', () => {
  const { memory } = setUp();
  expect(() => memory.component('C', {}, { local: 1 as never })).toThrow(/local must be true or false/);
  expect(() => memory.component('C', {}, { local: true, snapshot: true })).toThrow(/local/);
});
