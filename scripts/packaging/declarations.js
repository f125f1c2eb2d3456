// Lays out the declarations, and words them again for older compilers.
import { rmSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { findImports, listFiles, read, specifierOf, write } from './files.js';

const DISPOSABLE_LIBRARY = /^\/\/\/ <reference lib="esnext\.disposable".*\n/m;
const DISPOSABLE = `declare global {
    interface SymbolConstructor {
        readonly dispose: unique symbol;
    }
    interface Disposable {
        [Symbol.dispose](): void;
    }
}
`;
const NO_INFER = 'type NoInfer<Type> = [Type][Type extends unknown ? 0 : never];\n';

/** Each takes out of a declaration file what came with one version of TypeScript. */
const REWORDINGS = [
  { since: 5.0, reword: (text) => text.replaceAll('export type * from', 'export * from') },
  { since: 5.0, reword: (text) => text.replace(/([<,]\s*)const (?=\w+( extends | =|[,>]))/g, '$1') },
  {
    since: 5.2,
    reword: (text) => (DISPOSABLE_LIBRARY.test(text) ? text.replace(DISPOSABLE_LIBRARY, '') + DISPOSABLE : text),
  },
  { since: 5.4, reword: (text) => (text.includes('NoInfer<') ? `${text}${NO_INFER}export {};\n` : text) },
  { since: 5.7, reword: (text) => text.replace(/(\dArray|ClampedArray|DataView)<\w*ArrayBuffer\w*>/g, '$1') },
];

/** As in `exports` and `typesVersions`. There are two because only the first infers less than today's compiler does. */
export const OLDER_COMPILERS = [
  { set: 'typescript-4.5', from: 4.5, below: '5.0' },
  { set: 'typescript-5.0', from: 5.0, below: '5.7' },
];

/**
 * Keeps the declarations that an entry point reaches. They move to `commonjs/`, which both kinds of module may import,
 * and `import` gets a line that leads there: to TypeScript, a class that is declared twice is two classes.
 */
export function arrangeDeclarations(dist, entries) {
  const indexOf = ({ name }) => join(dist, name, 'index.d.ts');
  const required = entries.filter((entry) => entry.required !== undefined);
  const staying = findReached(entries.filter((entry) => entry.required === undefined).map(indexOf));
  const emitted = listFiles(dist, '.d.ts');

  for (const file of findReached(required.map(indexOf))) {
    const text = read(file);
    write(join(dist, 'commonjs', relative(dist, file)), text);
    for (const { set, from } of OLDER_COMPILERS) {
      const older = REWORDINGS.reduce((sofar, { since, reword }) => (since > from ? reword(sofar) : sofar), text);
      write(join(dist, set, relative(dist, file)), older);
    }
  }
  for (const { set } of OLDER_COMPILERS) write(join(dist, set, 'package.json'), { type: 'commonjs' });

  for (const file of emitted) if (!staying.has(file)) rmSync(file);
  for (const entry of required) {
    const moved = join(dist, 'commonjs', entry.name, 'index.js');
    write(indexOf(entry), `export * from '${specifierOf(moved, indexOf(entry))}';\n`);
  }
}

function findReached(roots) {
  const reached = new Set(roots);
  for (const file of reached) {
    for (const { value } of findImports(file)) {
      if (value.startsWith('.')) reached.add(join(dirname(file), value.replace(/\.js$/, '.d.ts')));
    }
  }
  return reached;
}
