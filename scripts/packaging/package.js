// Builds all that package.json points to. docs/installing.md says which tool takes which files.
//
//   dist/                  ES modules, one for each source file, with its named numbers written out
//   dist/*/required.cjs    for `require` where it can load those: the code that imports a peer, and no more
//   dist/commonjs/         for `require` elsewhere: everything again. The declarations lie here too
//   dist/typescript-*/     the declarations for older compilers
//   bitecs/, pixi/, ...    a package.json each, for tools that do not read `exports`
import { chmodSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { compile, root } from '../tsc.js';
import { buildBridge, buildCommonJs } from './commonjs.js';
import { inlineConstants } from './constants.js';
import { arrangeDeclarations, OLDER_COMPILERS } from './declarations.js';
import { embedLibrary } from './embed.js';
import { read, write } from './files.js';

/** Returns the compiler's exit code. */
export async function buildPackage({ folder = root, checkTypes = true } = {}) {
  const manifest = JSON.parse(read(join(root, 'package.json')));
  const dist = resolve(folder, 'dist');
  const exitCode = compile('tsconfig.build.json', dist, '--outDir', dist, ...(checkTypes ? [] : ['--noCheck']));
  if (exitCode !== 0) return exitCode;

  const entries = Object.entries(manifest.exports)
    .filter(([, targets]) => targets.types !== undefined)
    .map(([path, targets]) => ({ name: path.slice(2), required: targets.require }));
  const required = entries.filter((entry) => entry.required !== undefined);

  inlineConstants(dist);
  await embedLibrary('magic-string', join(dist, 'vite'));
  await buildCommonJs(dist, required);
  for (const { name, required: targets } of required) {
    if (targets['module-sync'].endsWith('.cjs')) await buildBridge(dist, name);
    if (name !== '') writeSignpost(resolve(folder, name), name);
  }
  arrangeDeclarations(dist, entries);
  for (const command of Object.values(manifest.bin)) chmodSync(resolve(folder, command), 0o755);
  return 0;
}

/** Makes `stillheap/<name>` a folder that leads to the entry point. */
function writeSignpost(folder, name) {
  const typesIn = (set) => ({ 'index.d.ts': [`../dist/${set}/${name}/index.d.ts`] });
  write(join(folder, 'package.json'), {
    sideEffects: false,
    main: `../dist/commonjs/${name}/index.js`,
    module: `../dist/${name}/index.js`,
    // No such file: TypeScript applies `typesVersions` only to a path inside the folder.
    types: 'index.d.ts',
    typesVersions: {
      ...Object.fromEntries(OLDER_COMPILERS.map(({ below, set }) => [`<${below}`, typesIn(set)])),
      '*': typesIn('commonjs'),
    },
  });
}
