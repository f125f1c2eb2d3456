// Rewrites one module's queries and loops, reading the project's other modules where its imports lead to them.
import type { SourceMap } from 'magic-string';
import type { ESTree } from 'vite';
import { Edits } from './edits.js';
import { rewriteLoop } from './loops.js';
import { BITECS, BITECS_LEGACY, SourceModule, type Exports } from './meanings.js';
import { rewriteTerms } from './terms.js';

/** What the rewrite needs from a bundler. */
export interface Host {
  /** `undefined` if the code cannot be parsed. */
  parse(code: string, file?: string): ESTree.Program | undefined;
  /** Whether `bitecs`, imported from this file, is the version that the rewrite knows. */
  hasKnownBitecs(importer: string): boolean;
  /** The source of an imported module, if it is one to look into. */
  read(specifier: string, importer: string): Promise<{ file: string; code: string } | undefined>;
}

const LIBRARIES = new Map([
  ['bitecs', BITECS],
  ['bitecs/legacy', BITECS_LEGACY],
]);

/** `undefined` where there is nothing to change. `code` is JavaScript; the modules that it imports may be TypeScript. */
export async function rewrite(
  code: string,
  file: string,
  host: Host,
): Promise<{ code: string; map: SourceMap } | undefined> {
  const others = new Map<string, SourceModule | undefined>();
  const open = (program: ESTree.Program | undefined, path: string) =>
    program && new SourceModule(program, (specifier) => findModule(specifier, path));

  async function findModule(specifier: string, importer: string): Promise<Exports | undefined> {
    if (specifier === 'stillheap/bitecs') return BITECS;
    if (LIBRARIES.has(specifier)) return host.hasKnownBitecs(importer) ? LIBRARIES.get(specifier) : undefined;
    const source = await host.read(specifier, importer);
    if (source === undefined) return undefined;
    if (!others.has(source.file)) others.set(source.file, open(host.parse(source.code, source.file), source.file));
    return others.get(source.file);
  }

  const module = open(host.parse(code), file);
  if (module === undefined || module.scopes.isDynamic) return undefined;
  const edits = new Edits(code);
  for (const site of module.scopes.sites) {
    if (site.type === 'CallExpression') await rewriteTerms(site, module, edits);
    else await rewriteLoop(site, module, edits);
  }
  if (!edits.text.hasChanged()) return undefined;
  return { code: edits.text.toString(), map: edits.text.generateMap({ source: file, hires: 'boundary' }) };
}
