// Ships a library inside the package, with its licence, so that the package depends on nothing.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';
import { findImports, listFiles, read, specifierOf, write } from './files.js';

/** Bundles the library `name` into `folder`, and points that folder's imports of it there. */
export async function embedLibrary(name, folder) {
  const bundle = join(folder, `${name}.bundled.js`);
  for (const file of listFiles(folder, '.js')) {
    const literals = findImports(file).filter(({ value }) => value === name);
    const redirect = (text, { start, end }) =>
      `${text.slice(0, start)}'${specifierOf(bundle, file)}'${text.slice(end)}`;
    write(file, literals.reduceRight(redirect, read(file)));
  }
  await build({
    input: fileURLToPath(import.meta.resolve(name)),
    platform: 'node',
    experimental: { attachDebugInfo: 'none' },
    output: { file: bundle, postBanner: ({ moduleIds }) => noticesFor(moduleIds) },
  });
}

function noticesFor(files) {
  const packages = new Set(files.flatMap((file) => /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(file) ?? []));
  const notices = [...packages].map((folder) => {
    const { name, version } = JSON.parse(read(join(folder, 'package.json')));
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    if (licence === undefined) throw new Error(`${name} has no licence file to ship with it.`);
    return `/*! ${name} ${version}\n\n${read(join(folder, licence)).trim()}\n*/`;
  });
  return notices.join('\n');
}
