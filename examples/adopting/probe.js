// Plays a built game in a process of its own, and prints its checksum and its garbage as JSON.
import { pathToFileURL } from 'node:url';
import { findGarbage } from 'stillheap/testing';

const [file, options] = process.argv.slice(2);
const game = await import(pathToFileURL(file).href);

for (let tick = 0; tick < 600; tick++) game.step();
console.log(JSON.stringify({ checksum: game.checksum(), ...(await findGarbage(game.step, JSON.parse(options))) }));
