// Prints each step's garbage and its largest sites: `node measure.js [--chromium [--warm-up seconds]] [--json] [step...]`.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { preview } from 'vite';
import { buildStep, STEPS } from './steps.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { chromium: { type: 'boolean' }, json: { type: 'boolean' }, 'warm-up': { type: 'string', default: '10' } },
});
const names = STEPS.map(({ name }) => name);
const unknown = positionals.find((name) => !names.includes(name));
if (unknown !== undefined) throw new Error(`There is no step ${unknown}. The steps are ${names.join(', ')}.`);

const reportOf = async (script, ...args) =>
  JSON.parse((await promisify(execFile)(process.execPath, [fileURLToPath(script), ...args])).stdout);

function inNode(outDir, step) {
  // The last steps' samples are long, so that garbage which is made seldom cannot hide between them.
  const options = names.slice(-2).includes(step) ? { calls: 1000, warmUpMs: 20_000 } : { calls: 30, warmUpMs: 500 };
  return reportOf(new URL('probe.js', import.meta.url), join(outDir, 'game.mjs'), JSON.stringify(options));
}

/** As `npx stillheap garbage <url> --json`. */
async function inChromium(outDir) {
  const manifest = new URL(import.meta.resolve('stillheap/package.json'));
  const command = new URL(JSON.parse(readFileSync(manifest, 'utf8')).bin.stillheap, manifest);
  const server = await preview({ configFile: false, build: { outDir }, preview: { host: '127.0.0.1', port: 0 } });
  try {
    return await reportOf(command, 'garbage', server.resolvedUrls.local[0], '--json', '--warm-up', values['warm-up']);
  } finally {
    await server.close();
  }
}

function print(step, { bytes, checksum, sites }) {
  const amount = (count) => `${Math.round(count).toLocaleString('en-US')} B`;
  console.log(`${step}: ${amount(bytes)} a frame${checksum === undefined ? '' : `, checksum ${checksum}`}`);
  for (const site of sites.slice(0, 4)) {
    const { name, file, line } = site.caller ?? site;
    const cause = site.dependency ? `in ${site.dependency}` : (site.causes[0]?.what ?? '');
    console.log(`${amount(site.bytes).padStart(14)}  ${name}  ${basename(file)}:${line}  ${cause}`);
  }
}

const outDir = mkdtempSync(join(tmpdir(), 'adopting-'));
try {
  for (const step of positionals.length > 0 ? positionals : names) {
    await buildStep(names.indexOf(step), outDir, { isPage: values.chromium === true });
    const report = await (values.chromium ? inChromium : inNode)(outDir, step);
    if (values.json) console.log(JSON.stringify({ step, ...report }));
    else print(step, report);
  }
} finally {
  rmSync(outDir, { recursive: true, force: true });
}
