// Runs the rewrite on text, without a bundler, and runs text as a module.
import { posix } from 'node:path';
import { runInThisContext } from 'node:vm';
import { parseAst } from 'vite';
import { rewrite } from '../../src/vite/rewrite/rewrite.js';

/** Rewrites `code` as /game/main.js. `files` are its neighbours, by name. */
export function rewriteWithMap(code: string, files: Record<string, string> = {}) {
  return rewrite(code, '/game/main.js', {
    hasKnownBitecs: () => true,
    parse: (text, file) => parseAst(text, { lang: file?.endsWith('.ts') ? 'ts' : 'js' }),
    async read(specifier) {
      const name = posix.normalize(specifier);
      return name in files ? { file: `/game/${name}`, code: files[name] } : undefined;
    },
  });
}

export const rewritten = async (code: string, files = {}) => (await rewriteWithMap(code, files))?.code ?? code;

/** Runs a module whose imports, one to a line, all give `library`, and returns its `main`. */
export function load(code: string, library: object) {
  const body = code
    .replace(/^ *import \* as (\w+) from .*$/gm, 'const $1 = library;')
    .replace(/^ *import (\{.*\}) from .*$/gm, (_, names) => `const ${names.replaceAll(' as ', ': ')} = library;`);
  return runInThisContext(`(function (library) { 'use strict'; ${body}\nreturn main; })`)(library);
}
