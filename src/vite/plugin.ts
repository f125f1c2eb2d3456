// The Vite plugin: it sends every import of bitECS to stillheap, and rewrites the queries and loops that would allocate.
import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { Plugin, Rolldown, ViteDevServer } from 'vite';
import { describeValue, requireKnownOptions } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import { findInstalled, isStillheap, otherBitecsVersion } from './packages.js';
import { rewrite, type Host } from './rewrite/rewrite.js';
import { settingsFor, withoutInlining } from './settings.js';
import { addSetupFile, SETUP_FILE, type SetupFile, type VitestContext } from './vitest.js';

export interface PluginOptions {
  /**
   * Whether to rewrite terms written in place and `for...of` over a query's result. A function chooses by a file's
   * path. Imports are redirected either way. Default `true`.
   */
  readonly rewrite?: boolean | ((file: string) => boolean);
}

const ENTRY = 'stillheap/bitecs';
const NAMES_BITECS = /["'](stillheap\/bitecs|bitecs(\/legacy)?)["']/;
const MAY_HAVE_SITES = /\bof\b|,\s*[[{(/]/;
const SCRIPT = /\.[cm]?([jt]sx?)$/;

const fileOf = (id: string): string => id.replace(/\?.*$/, '');

/**
 * Takes a bitECS game to stillheap with no source edited: `plugins: [stillheap()]`. It works in the dev server, in
 * `vite build` and in Vitest, for dependencies and workers too. Throws a `UsageError` for a bad option.
 */
export function stillheap(options: PluginOptions = {}): Plugin {
  requireKnownOptions('stillheap/vite', options, ['rewrite']);
  const { rewrite: choice = true } = options;
  if (typeof choice !== 'boolean' && typeof choice !== 'function') {
    throw new UsageError(`stillheap/vite: rewrite must be true, false or a function, not ${describeValue(choice)}.`);
  }
  const isChosen = typeof choice === 'function' ? choice : () => choice;
  return {
    ...createPlugin(isChosen),
    // A build bundles each worker apart, with no plugins but these.
    config: (config, env) => ({ ...settingsFor(config, env), worker: { plugins: () => [createPlugin(isChosen)] } }),
  };
}

function createPlugin(isChosen: (file: string) => boolean): Plugin & { configureVitest(context: VitestContext): void } {
  let root = process.cwd();
  let cacheFolder = '';
  let server: ViteDevServer | undefined;
  let setupFile: SetupFile | undefined;
  const warned = new Set<string>();
  /** For each file, the files whose rewrite rests on what it says. */
  const readersOf = new Map<string, Set<string>>();

  const isDependency = (file: string) => file.includes('/node_modules/') || file.startsWith(`${cacheFolder}/`);

  async function redirect(context: Rolldown.PluginContext, importer: string, resolveOptions: object) {
    const version = otherBitecsVersion(importer);
    if (version !== undefined) {
      const message = `${dirname(importer)} uses bitECS ${version}, and is left on it: stillheap stands in for 0.4 only.`;
      if (!warned.has(version)) context.warn(message);
      warned.add(version);
      return null;
    }
    // As an `import` from the project: a `require`, or a dependency's own node_modules, could give a second copy.
    const project = join(root, 'index.html');
    const from = findInstalled('stillheap', root) === undefined ? importer : project;
    const options = { ...resolveOptions, kind: 'import-statement', skipSelf: true } as const;
    // A project inside stillheap's own folder finds it by its name, where a dependency cannot.
    const found = (await context.resolve(ENTRY, from, options)) ?? (await context.resolve(ENTRY, project, options));
    return found ?? context.error(`${importer} imports bitecs, but ${ENTRY} cannot be found from ${root}.`);
  }

  function hostFor(context: Rolldown.PluginContext, reader: string): Host {
    return {
      hasKnownBitecs: (importer) => otherBitecsVersion(importer) === undefined,
      parse(code, file = '') {
        const lang = SCRIPT.exec(file)?.[1] as 'js' | 'jsx' | 'ts' | 'tsx' | undefined;
        return attempt(() => context.parse(code, { lang }));
      },
      async read(specifier, importer) {
        if (isDependency(importer)) return undefined;
        const found = await context.resolve(specifier, importer).catch(() => null);
        if (!found || found.external || !isAbsolute(found.id) || !SCRIPT.test(found.id)) return undefined;
        const file = found.id;
        if (isDependency(file) || isStillheap(file)) return undefined;
        readersOf.set(file, (readersOf.get(file) ?? new Set<string>()).add(reader));
        return attempt(() => ({ file, code: readFileSync(file, 'utf8') }));
      },
    };
  }

  return {
    name: 'stillheap',
    // The rewrite wants JavaScript, after TypeScript, JSX and single-file components have been compiled.
    enforce: 'post',
    configResolved(config) {
      root = config.root;
      cacheFolder = config.cacheDir;
    },
    configureServer(devServer) {
      server = devServer;
    },
    configureVitest(context) {
      setupFile = addSetupFile(context);
    },
    resolveId: {
      order: 'pre',
      filter: { id: [/^bitecs$/, SETUP_FILE] },
      handler(specifier, importer, resolveOptions) {
        if (SETUP_FILE.test(specifier)) return setupFile?.id;
        if (specifier !== 'bitecs' || importer === undefined || isStillheap(fileOf(importer))) return null;
        return redirect(this, fileOf(importer), resolveOptions);
      },
    },
    load: {
      filter: { id: SETUP_FILE },
      handler: (id) => (id === setupFile?.id ? setupFile.code : null),
    },
    async transform(code, id) {
      const file = fileOf(id);
      // The project's own modules may reach bitECS through each other. A dependency's must name it.
      const mayQuery = NAMES_BITECS.test(code) || (!isDependency(file) && /\bimport\b/.test(code));
      if (!mayQuery || !MAY_HAVE_SITES.test(code) || !isAbsolute(file) || isStillheap(file) || !isChosen(file))
        return null;
      return (await rewrite(code, file, hostFor(this, file))) ?? null;
    },
    watchChange(file) {
      // The dev server would keep the text of a changed module's importers, and only renew their import paths.
      for (const reader of readersOf.get(file) ?? []) server?.moduleGraph.onFileChange(reader);
    },
    outputOptions: withoutInlining,
  };
}

/** What cannot be read or parsed is left alone. The bundler reports it, if it is wrong. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
