// A game that uses every kind of field and store, played at random. The rollback, soak and garbage tests share it.
import * as heap from 'stillheap';
import * as ecs from 'stillheap/bitecs';

const { f32, f64, i32, u8, u16 } = heap;

export function createArena({ relations = false, entities = 60, debug = false } = {}) {
  const world = ecs.createWorld();
  const memory = ecs.createMemory(world, {
    entities,
    debug,
    heapBytes: 1 << 19,
    spillBytes: 1 << 16,
    frameBytes: 1 << 16,
  });
  const textures = new heap.HandleTable<number>({ capacity: entities * 4 });
  const sprites = new heap.ObjectPool({ capacity: entities * 3, create: () => ({}) });
  const Body = memory.component('Body', { x: f32, mass: f64, team: u8 }, { defaults: { mass: 1.5 } });
  const Path = memory.component('Path', { points: heap.smallVector(f32, 2), name: heap.fixedString(8) });
  const Skin = memory.component('Skin', { texture: heap.handle(textures), sprite: heap.pooled(sprites) });
  const Hunter = memory.component('Hunter', { prey: heap.entityRef });
  const Boss = memory.component(
    'Boss',
    { hp: u16, loot: heap.staticVector(u8, 3), wake: heap.smallVector(f64, 1), halo: heap.pooled(sprites) },
    { capacity: 5 },
  );
  const Trail = memory.component(
    'Trail',
    { points: heap.smallVector(i32, 1), sprite: heap.pooled(sprites) },
    { snapshot: false },
  );
  const Hit = memory.component('Hit', { by: heap.smallVector(i32, 1) }, { lifetime: 'frame' });
  const Tag = {};
  const ChildOf = ecs.createRelation(ecs.withAutoRemoveSubject);
  const components = [Body, Path, Skin, Hunter, Boss, Trail, Hit, Tag];
  const Mob = memory.archetype(Body, Skin);
  const queries = [[Body], [Body, Path], [ecs.Or(Skin, Boss), ecs.Not(Tag)], [Hunter], [ecs.Not(Body)], [Hit]];
  const names = ['', 'Ada', 'Zoë', '👾'];

  // In the world, so that it is rolled back.
  const Dice = memory.component('Dice', { state: i32 });
  const dice = ecs.addEntity(world, Dice);
  function roll(limit: number) {
    Dice.state[dice] = Math.imul(Dice.state[dice], 1664525) + 1013904223;
    return (Dice.state[dice] >>> 8) % limit;
  }

  /** Any entity but the dice, by way of a query, so that the play depends on query order. */
  function pick() {
    const found = ecs.query(world, queries[roll(queries.length)]);
    const eid = found.length === 0 ? 0 : found[roll(found.length)];
    return eid === dice ? 0 : eid;
  }

  function edit(eid: number) {
    if (ecs.hasComponent(world, eid, Body)) Body.x[eid] += roll(9) / 4;
    if (ecs.hasComponent(world, eid, Path)) {
      if (Path.points.length(eid) > 20) Path.points.clear(eid);
      for (let count = roll(6); count > 0; count--) Path.points.push(eid, count + 0.5);
      Path.name.set(eid, names[roll(names.length)]);
    }
    if (ecs.hasComponent(world, eid, Skin)) {
      const texture = textures.create(roll(1000));
      Skin.texture.set(eid, texture);
      textures.release(texture);
    }
    if (ecs.hasComponent(world, eid, Hunter)) Hunter.prey.set(eid, pick());
    if (ecs.hasComponent(world, eid, Boss)) {
      Boss.hp[ecs.rowOf(Boss, eid)] += 3;
      Boss.loot.tryPush(eid, roll(200));
      if (Boss.wake.length(eid) < 9) Boss.wake.push(eid, 0.25);
    }
    if (ecs.hasComponent(world, eid, Trail) && Trail.points.length(eid) < 9) Trail.points.push(eid, eid);
    if (ecs.hasComponent(world, eid, Hit)) for (let count = 0; count < 3; count++) Hit.by.push(eid, count);
  }

  function sortByDepth() {
    try {
      ecs.query(world, [Body, ecs.Hierarchy(ChildOf)]);
    } catch (error) {
      // bitECS 0.4.0 can trip over a child that was removed before its depth was worked out.
      if (!String(error).includes('getEntityComponents')) throw error;
    }
  }

  function relate(eid: number) {
    const other = pick();
    const choice = roll(8);
    if (choice === 0) sortByDepth();
    else if (choice === 1) {
      const prefab = ecs.tryAddEntity(world);
      if (prefab === 0) return;
      ecs.addComponents(world, prefab, ecs.Prefab, Path);
      ecs.addComponent(world, eid, ecs.IsA(prefab));
    } else if (other !== 0 && other < eid) ecs.addComponent(world, eid, ChildOf(other));
  }

  function frame() {
    for (let step = 0; step < 8; step++) {
      const choice = roll(relations ? 11 : 10);
      const eid = pick();
      if (choice === 0) Mob.trySpawn();
      else if (choice === 1 || eid === 0) ecs.tryAddEntity(world);
      else if (choice === 2) ecs.removeEntity(world, eid);
      else if (choice < 6) ecs.tryAddComponent(world, eid, components[roll(components.length)]);
      else if (choice === 6) ecs.removeComponent(world, eid, components[roll(components.length)]);
      else if (choice < 10) edit(eid);
      else relate(eid);
    }
    memory.endFrame();
  }

  /** All that a game can see, read without the checksum. */
  function describe() {
    const list = (field, eid) => Array.from({ length: field.length(eid) }, (_, index) => field.get(eid, index));
    return ecs.getAllEntities(world).map((eid) => {
      const has = (component) => ecs.hasComponent(world, eid, component);
      return [
        eid,
        ecs.getEntityComponents(world, eid).length,
        components.map(has),
        has(Body) && [Body.x[eid], Body.mass[eid]],
        has(Path) && [list(Path.points, eid), Path.name.get(eid)],
        has(Skin) && Skin.texture.get(eid) && textures.get(Skin.texture.get(eid)),
        has(Hunter) && Hunter.prey.get(eid),
        has(Boss) && [Boss.hp[ecs.rowOf(Boss, eid)], list(Boss.loot, eid), list(Boss.wake, eid)],
        ecs.getRelationTargets(world, eid, ChildOf),
      ];
    });
  }

  /** The pooled objects of the entities that should have one. */
  function heldSprites() {
    const fields = [
      [Skin, Skin.sprite],
      [Boss, Boss.halo],
      [Trail, Trail.sprite],
    ] as const;
    return ecs
      .getAllEntities(world)
      .flatMap((eid) =>
        fields.filter(([owner]) => ecs.hasComponent(world, eid, owner)).map(([, field]) => field.get(eid)),
      );
  }

  function usage() {
    const allocators = memory.heap.regions.flatMap(({ owner }) => (owner ? [owner.usedBytes] : []));
    return [
      textures.liveCount,
      sprites.liveCount,
      ...allocators,
      ...memory.inventory.stores.map((store) => store.liveCount),
    ];
  }

  return {
    world,
    memory,
    sprites,
    queries,
    frame,
    describe,
    heldSprites,
    usage,
    seed: (value: number) => void (Dice.state[dice] = value),
    clear: () => ecs.getAllEntities(world).forEach((eid) => eid === dice || ecs.removeEntity(world, eid)),
  };
}
