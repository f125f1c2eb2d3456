// The memory that a game takes from the machine, beside stock bitECS. Each figure comes from a process of its own.
import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { COMPONENTS, KINDS, playCrowdedGame, QUERIES } from './ecs/crowded-game.js';
import { collect } from './runner/engine.js';
import { formatBytes, formatNumber, formatTable } from './runner/format.js';

interface Reading {
  readonly resident: number;
  readonly objects: number;
  readonly buffers: number;
}

/** The engine gives freed pages back from another thread, a moment after a collection. */
async function read(): Promise<Reading> {
  for (let turn = 0; turn < 3; turn++) {
    collect();
    await sleep(100);
  }
  const { rss, heapUsed, arrayBuffers } = process.memoryUsage();
  return { resident: rss, objects: heapUsed, buffers: arrayBuffers };
}

async function measure(isOurs: boolean, entities: number): Promise<Reading & { members: number }> {
  const before = await read();
  const game = playCrowdedGame(isOurs, entities);
  const after = await read();
  const growth = (key: keyof Reading): number => after[key] - before[key];
  return {
    resident: growth('resident'),
    objects: growth('objects'),
    buffers: growth('buffers'),
    members: game.members,
  };
}

function compare(entities: number): string[][] {
  const names = ['stillheap', 'bitECS'];
  const readings = names.map((name): Awaited<ReturnType<typeof measure>> => {
    const args = [fileURLToPath(import.meta.url), name, String(entities)];
    return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
  });
  if (readings[0].members !== readings[1].members) throw new Error('The two did not play the same game.');
  return readings.map(({ resident, objects, buffers, members }, index) => [
    `${names[index]}, ${entities.toLocaleString('en')}`,
    formatBytes(resident),
    `${formatNumber(resident / readings[1].resident)}×`,
    formatBytes(objects),
    formatBytes(buffers),
    formatNumber(members / entities),
  ]);
}

const [library, count] = process.argv.slice(2);
if (library !== undefined) console.log(JSON.stringify(await measure(library === 'stillheap', Number(count))));
else {
  const heading = ['', 'Resident', 'Of bitECS', 'JS objects', 'Buffers reserved', 'Queries an entity is in'];
  console.log(
    `\`resident\`: ${QUERIES} queries over ${COMPONENTS} components and ${KINDS} kinds of entity, with default budgets. ` +
      'Each figure is the growth of the process, after a collection. Pages of a buffer that were never written are not resident.\n',
  );
  console.log(formatTable([heading, ...compare(20_000), ...compare(200_000)]));
}
