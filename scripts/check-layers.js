// Refuses imports that go against `layers.js`, and import circles. Type imports count. Takes a folder; default src/.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseSync } from 'vite';
import { LAYERS } from './layers.js';

const source = process.argv[2] ?? fileURLToPath(new URL('../src', import.meta.url));
const names = Object.keys(LAYERS);

/** Every specifier under a node: of imports, re-exports, `import()` calls and `import()` types. */
function findSpecifiers(node, found = []) {
  if (typeof node !== 'object' || node === null) return found;
  if (typeof node.source?.value === 'string') found.push(node.source.value);
  for (const child of Object.values(node)) findSpecifiers(child, found);
  return found;
}

const layerOf = (file) => (file.includes('/') ? file.split('/')[0] : undefined);
/** The entry point, src/index.ts, is above every layer. */
const rankOf = (file) => (layerOf(file) === undefined ? names.length : names.indexOf(layerOf(file)));
const isAllowed = (file, specifier) =>
  LAYERS[layerOf(file)]?.some((name) => name === specifier || (name === 'node:*' && specifier.startsWith('node:')));

const faults = [];
const imports = new Map();
for (const path of readdirSync(source, { recursive: true, encoding: 'utf8' })) {
  if (!path.endsWith('.ts')) continue;
  const file = path.replaceAll('\\', '/');
  imports.set(file, []);
  if (rankOf(file) < 0) faults.push(`${file}: its folder is not in scripts/layers.js`);
  for (const specifier of findSpecifiers(parseSync(file, readFileSync(join(source, file), 'utf8')).program)) {
    if (!specifier.startsWith('.')) {
      if (!isAllowed(file, specifier)) faults.push(`${file}: its layer may not import ${specifier}`);
      continue;
    }
    const target = posix.join(posix.dirname(file), specifier).replace(/\.js$/, '.ts');
    imports.get(file).push(target);
    if (rankOf(target) < 0 || rankOf(target) > rankOf(file)) faults.push(`${file}: ${target} is not in a lower layer`);
  }
}

const done = new Set();
function findCircles(file, trail) {
  if (trail.includes(file))
    faults.push(`${file}: a circle: ${[...trail.slice(trail.indexOf(file)), file].join(' > ')}`);
  else if (!done.has(file)) {
    for (const target of imports.get(file) ?? []) findCircles(target, [...trail, file]);
    done.add(file);
  }
}
for (const file of imports.keys()) findCircles(file, []);

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
