// Systems written in the ordinary way, in whole numbers, so that even the interpreter has nothing else to allocate.
import * as ecs from 'bitecs';
import { addComponent, addEntity, createRelation, createWorld, isNested, Not, Or, query } from 'bitecs';
import { measureGarbage } from 'stillheap/testing';

const world = createWorld();
const [Ship, Turret, Wreck, Shielded] = [{}, {}, {}, {}];
const ChildOf = createRelation();
const hits = new Int32Array(100);

for (let count = 0; count < 5; count++) {
  const ship = addEntity(world);
  addComponent(world, ship, Ship);
  const turret = addEntity(world);
  addComponent(world, turret, Turret);
  addComponent(world, turret, ChildOf(ship));
}

const ships = () => query(world, [Ship, Not(Wreck)]);

// It has one caller, so a minifier would make a closure of it.
function coolDown(): void {
  for (let eid = 50; eid < 60; eid++) hits[eid]--;
}

function fireTurrets(): void {
  for (const ship of ships()) {
    for (const turret of query(world, [Turret, Not(Wreck), ChildOf(ship)], isNested)) hits[turret]++;
  }
}

function frame(): void {
  coolDown();
  fireTurrets();
  const targets = ecs.query(world, [Or(Ship, Turret), ecs.Not(Shielded)], { commit: false });
  for (const eid of targets) hits[eid]++;
}

const bytes = await measureGarbage(frame, { warmUpMs: Number(process.argv[2]) });
console.log(JSON.stringify({ bytes, hitsByEntity: [hits[1] > 0, hits[2] / hits[1]] }));
