// What must hold of the world after every step.
import { entityExists, getRelationTargets, hasComponent, targetOf } from 'stillheap/bitecs';
import { ensureSame, invoke } from '../engine/run.js';
import type { Game } from '../game.js';
import type { Item } from '../objects/pools.js';
import { soundsOf } from './history.js';

export function verifyEntities({ world }: Game): void {
  const { real, entities, declared } = world;
  for (let eid = 1; eid <= world.options.entities; eid++) {
    const entity = entities.get(eid);
    ensureSame(entityExists(real, eid), entity !== undefined, `whether entity ${eid} exists`);
    if (entity === undefined) continue;
    const names = (has: (name: string, component: object) => boolean) =>
      declared.filter((each) => has(each.name, each.real)).map(({ name }) => name);
    const expected = names((name) => name in entity.rows);
    ensureSame(
      names((_, component) => hasComponent(real, eid, component)),
      expected,
      `what entity ${eid} has`,
    );
    ensureSame(targetOf(real, eid, world.ChildOf), entity.parent, `the parent of entity ${eid}`);
    ensureSame(getRelationTargets(real, eid, world.Likes), entity.likes, `whom entity ${eid} likes`);
  }
}

/** Each pooled object has one holder, and each handle's count is the number of its holders. */
export function verifyHoldings({ world, pools, tables, shots }: Game): void {
  const voices = Reflect.get(world.components.Voice.real, 'voice');
  const items = world.holdersOf('Voice').map(({ id }) => invoke<Item>(voices, 'get', id));
  for (const pool of pools) pool.verify(pool.isOfField ? items : []);
  const sounds = soundsOf([...world.entities.values(), ...shots.flatMap(({ moment }) => moment?.entities ?? [])]);
  for (const table of tables) table.verify(table.isOfField ? sounds : []);
}

/** No row and no spilled list outlives its entity. The report is slow, so this is a command. */
export function verifyReport({ world, memory }: Game): void {
  const { stores, allocators, entities } = memory.report();
  ensureSame(entities.used, world.entities.size, 'the count of entities');
  for (const { name, used } of stores) {
    ensureSame(used, world.holdersOf(name === 'Ping (next)' ? 'NextPing' : name).length, `the count of ${name}'s rows`);
  }
  if (world.entities.size > 0) return;
  for (const { name, used } of allocators) if (name.startsWith('spill')) ensureSame(used, 0, `the use of ${name}`);
}
