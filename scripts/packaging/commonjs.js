// What `require` loads, made from the ES modules in `dist/`.
import { dirname, isAbsolute, join } from 'node:path';
import { build } from 'rolldown';
import { findImports, specifierOf, write } from './files.js';

const isPackage = (specifier) => !specifier.startsWith('.') && !isAbsolute(specifier);
const isPeer = (specifier) => isPackage(specifier) && !specifier.startsWith('node:');

const FORMAT = { format: 'cjs', strict: true, esModule: true, exports: 'named' };

/** The whole package, for a `require` that cannot load an ES module, such as Jest's. The entry points share chunks. */
export async function buildCommonJs(dist, entries) {
  await build({
    input: Object.fromEntries(entries.map(({ name }) => [join(name, 'index'), join(dist, name, 'index.js')])),
    platform: 'node',
    external: isPackage,
    output: {
      ...FORMAT,
      dir: join(dist, 'commonjs'),
      chunkFileNames: 'shared/[name].js',
      minifyInternalExports: false,
    },
  });
  write(join(dist, 'commonjs/package.json'), { type: 'commonjs' });
}

/**
 * An entry point that uses a peer, for a `require` that can load ES modules. A peer's two builds are strangers to each
 * other, so the files that reach it are repeated here, where they `require` it. For all the rest this loads the very
 * modules that `import` does, so a program that does both has one `UsageError`, one `f32` and one kind of store.
 */
export async function buildBridge(dist, name) {
  const bridge = join(dist, name, 'required.cjs');
  const repeated = findPeerUsers(join(dist, name, 'index.js'));
  const shareTheRest = {
    name: 'share-the-rest',
    resolveId(specifier, importer) {
      if (importer === undefined) return null;
      if (isPackage(specifier)) return { id: specifier, external: true };
      const file = join(dirname(importer), specifier);
      return repeated.has(file) ? file : { id: specifierOf(file, bridge), external: true };
    },
  };
  await build({
    input: join(dist, name, 'index.js'),
    platform: 'node',
    plugins: [shareTheRest],
    makeAbsoluteExternalsRelative: false,
    output: { ...FORMAT, file: bridge },
  });
  // Bundlers expect an ES module under the `module` condition.
  write(join(dist, name, 'required.js'), `export * from './required.cjs';\n`);
}

/** The files behind `entry` that import a peer, directly or through others. */
function findPeerUsers(entry) {
  const importersOf = new Map([[entry, []]]);
  const users = new Set();
  // Both iterators also visit what is added on the way.
  for (const file of importersOf.keys()) {
    for (const { value } of findImports(file)) {
      if (isPeer(value)) users.add(file);
      if (isPackage(value)) continue;
      const imported = join(dirname(file), value);
      importersOf.set(imported, [...(importersOf.get(imported) ?? []), file]);
    }
  }
  for (const file of users) for (const importer of importersOf.get(file)) users.add(importer);
  return users;
}
