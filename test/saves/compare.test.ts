import { f32, fixedString, smallVector, u8 } from 'stillheap';
import { addComponent, addEntity, compareSaves, createRelation, query, removeComponent } from 'stillheap/bitecs';
import { serialize, withStore } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { expectError, unitWorld } from './support.js';

function peer() {
  const game = unitWorld({ x: f32, name: fixedString(8), path: smallVector(u8, 2) }, [{ x: 1 }, { x: NaN }, {}]);
  const Owes = createRelation(withStore(() => ({ sum: [] as number[] })));
  return { ...game, Owes, save: () => serialize(game.memory, { relations: { Owes } }) };
}

const messages = (a: Uint8Array, b: Uint8Array) => compareSaves(a, b).map(({ message }) => message);

test('it names the entity, the component and the field', () => {
  const [a, b] = [peer(), peer()];
  new Int32Array(b.Unit.x.buffer, b.Unit.x.byteOffset, 3)[2] = -1;
  expect(compareSaves(a.save(), b.save())).toEqual([]);
  b.Unit.x[1] = 2;
  expect(compareSaves(a.save(), b.save())).toEqual([
    { eid: 1, component: 'Unit', field: 'x', a: 1, b: 2, message: 'Unit.x of entity 1: 1 and 2' },
  ]);
  b.Unit.name.set(2, 'orc');
  b.Unit.path.push(2, 7);
  b.Unit.x[3] = -0;
  expect(messages(a.save(), b.save()).slice(1)).toEqual([
    'Unit.name of entity 2: "" and "orc"',
    'Unit.path of entity 2: [] and [7]',
    'Unit.x of entity 3: 0 and -0',
  ]);
  expect(compareSaves(a.save(), b.save(), { limit: 2 })).toHaveLength(2);
});

test('it names entities, components and pairs that only one has', () => {
  const [a, b] = [peer(), peer()];
  for (const [sum, { world, Owes }] of [a, b].entries()) {
    addComponent(world, 1, Owes('bank'));
    Owes('bank').sum[1] = sum;
  }
  addEntity(a.world, a.Unit);
  removeComponent(a.world, 2, a.Unit);
  addComponent(b.world, 3, b.Owes(1));
  expect(messages(a.save(), b.save()).slice(0, 4)).toEqual([
    'Entity 4 is alive only in the first save',
    'Entity 2 has Unit only in the second save',
    'Owes.sum of entity 1 to "bank": 0 and 1',
    'The targets of Owes of entity 3: [] and [1]',
  ]);
});

test('it finds an order that differs under equal checksums', () => {
  const [a, b] = [peer(), peer()];
  for (const { world, Unit } of [a, b]) query(world, [Unit]);
  removeComponent(b.world, 1, b.Unit);
  b.memory.endFrame();
  addComponent(b.world, 1, b.Unit);
  b.Unit.x[1] = 1;
  expect(a.memory.checksum()).toBe(b.memory.checksum());
  expect(messages(a.save(), b.save())).toEqual(['The order of the query [Unit], at place 0: 1 and 3']);
  expectError(() => compareSaves(a.save(), new Uint8Array(9)), 'UsageError', /compareSaves: these bytes are not/);
});
