import fc from 'fast-check';
import * as ecs from 'stillheap/bitecs';
import { expect, test, vi } from 'vitest';
import { Listings } from '../../src/world/queries/listings.js';
import { QueryMembers } from '../../src/world/queries/query-members.js';
import { TrackedQuery } from '../../src/world/queries/tracked-query.js';
import { setUp } from '../bitecs/support.js';

test('members keep their places as the table fills, grows and changes its form', () => {
  const step = fc.record({ isAdded: fc.nat(3).map(Boolean), eid: fc.nat(299), spread: fc.constantFrom(1, 8) });
  const forms = new Set();
  fc.assert(
    fc.property(fc.array(step, { minLength: 200, maxLength: 400 }), (steps) => {
      const listings = new Listings();
      const members = new QueryMembers(listings, 0, false);
      const model: number[] = [];
      listings.reserve(2400, 1);
      members.grow(2400);
      for (const [index, step] of steps.entries()) {
        const eid = step.isAdded ? step.eid * step.spread + 1 : model[step.eid % model.length];
        if (step.isAdded && !model.includes(eid)) {
          members.append(eid);
          model.push(eid);
        } else if (!step.isAdded && eid !== undefined) {
          members.startLeaving(eid, members.placeOf(eid));
          members.dropLeavers();
          model[model.indexOf(eid)] = model.at(-1)!;
          model.pop();
          expect(members.has(eid)).toBe(false);
        }
        forms.add(members.isIndexed);
        if (index % 8 === 0) expect(model.findIndex((each, at) => members.placeOf(each) !== at + 1)).toBe(-1);
      }
      expect(members.ids).toEqual(model);
    }),
    { numRuns: 40 },
  );
  expect(forms.size).toBe(2);
});

test("a query's memory follows its members, not the budget", () => {
  const { world, memory } = setUp({ entities: 100_000 });
  const tags = Array.from({ length: 100 }, () => ({}));
  ecs.registerComponents(world, tags);
  const queryBytes = () => memory.report().tables.find(({ name }) => name === 'queries')!.bytes;
  const before = queryBytes();
  for (const tag of tags) {
    ecs.query(world, [tag]);
    memory.archetype(tag).spawnMany(50);
  }
  expect(queryBytes() - before).toBeGreaterThan(0);
  expect((queryBytes() - before) / 100 / 100_000).toBeLessThan(0.3);
});

test('a game that cuts a small query short does not hang it', () => {
  const { world, memory } = setUp({ entities: 10_000 });
  const Tag = memory.component('Tag', {});
  for (let count = 0; count < 200; count++) {
    ecs.addEntity(world, Tag);
    (ecs.query(world, [Tag]) as number[]).length = 0;
  }
  expect(ecs.getAllEntities(world)).toHaveLength(200);
});

test.each([false, true])('queries that do not concern an entity are not asked about it, observed: %s', (isObserved) => {
  const countAsked = (otherCount: number) => {
    const { world, memory } = setUp({ entities: 2000, heapBytes: 1 << 22 });
    const [Position, Health] = [memory.component('Position', {}), memory.component('Health', {})];
    const kind = memory.archetype(Position, Health);
    for (let index = 0; index < otherCount; index++) {
      const tag = {};
      ecs.addEntity(world, Position, tag);
      ecs.query(world, [Position, tag]);
      ecs.query(world, [tag, ecs.Not(Health)]);
    }
    ecs.query(world, [Position]);
    if (isObserved) ecs.observe(world, ecs.onRemove(Health), () => {});
    const spies = (['placeOf', 'retest', 'leave', 'enter'] as const).map((name) =>
      vi.spyOn(TrackedQuery.prototype, name),
    );
    ecs.removeEntity(world, ecs.addEntity(world, Position));
    ecs.removeEntities(world, [ecs.addEntity(world, Position)]);
    if (!isObserved) ecs.removeEntity(world, kind.spawn());
    const count = spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
    vi.restoreAllMocks();
    return count;
  };
  expect(countAsked(10)).toBeGreaterThan(0);
  expect(countAsked(100)).toBeLessThanOrEqual(countAsked(10));
});
