// The steps from `ordinary/` to `finished/`, and how to build the game as it stands after each.
import { basename, dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import stillheap from 'stillheap/vite';
import { build } from 'vite';

const here = dirname(fileURLToPath(import.meta.url));

/** Each step after the plugin takes its `files` from `finished/`. */
export const STEPS = [
  { name: 'stock', files: [] },
  { name: 'plugin', files: [] },
  { name: 'neighbours', files: ['neighbours'] },
  { name: 'history', files: ['history', 'world'] },
  { name: 'wind', files: ['wind'] },
  { name: 'steering', files: ['steering'] },
  { name: 'display', files: ['display'] },
  { name: 'combat', files: ['combat'] },
  { name: 'spawning', files: ['spawning'] },
];

/** Sends each import of one of the game's files to the form that it has by then. */
function mixForms(finishedFiles) {
  return {
    name: 'mix-forms',
    enforce: 'pre',
    resolveId(specifier, importer) {
      if (!/^\.\/\w+\.js$/.test(specifier) || !/^(ordinary|finished)\b/.test(relative(here, importer ?? '')))
        return null;
      const name = basename(specifier, '.js');
      return this.resolve(join(here, finishedFiles.includes(name) ? 'finished' : 'ordinary', `${name}.ts`));
    },
  };
}

/**
 * Builds the game after `STEPS[index]` into `outDir`, with Vite's defaults and source maps: as a page, or as the module
 * `game.mjs` for Node. The first and the last are plain Vite projects.
 */
export async function buildStep(index, outDir, { isPage }) {
  const isFinished = index === STEPS.length - 1;
  const root = join(here, isFinished ? 'finished' : 'ordinary');
  const finishedFiles = STEPS.slice(0, index + 1).flatMap(({ files }) => files);
  const plugins = index === 0 || isFinished ? [] : [stillheap(), mixForms(finishedFiles)];
  const forNode = {
    input: join(root, 'game.ts'),
    preserveEntrySignatures: 'strict',
    output: { entryFileNames: 'game.mjs' },
  };
  const rolldownOptions = isPage ? {} : forNode;
  await build({
    root,
    plugins,
    logLevel: 'warn',
    build: { outDir, emptyOutDir: true, sourcemap: true, rolldownOptions },
  });
}
