// Vitest leaves some dependencies to Node, where no plugin sees their imports: those in CommonJS, and those that do not
// declare that they use bitECS. A setup file puts the redirect into Node's own loaders for them.
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findInstalled } from './packages.js';

/** The part of Vitest's `configureVitest` context that is used here. */
export interface VitestContext {
  readonly project: {
    readonly config: {
      readonly root: string;
      readonly pool?: string;
      readonly browser?: { readonly enabled?: boolean };
      readonly setupFiles: string[];
    };
  };
}

/** A setup file that is not on disk: the plugin serves it. */
export interface SetupFile {
  readonly id: string;
  readonly code: string;
}

/** Vitest asks for it by its path from the root. */
export const SETUP_FILE = /\/\.stillheap-setup\.js$/;

/** Where stillheap's built modules lie, with a closing separator. */
export function findBuiltFolder(root: string): string | undefined {
  const installed = findInstalled('stillheap', root);
  return installed && join(installed.folder, 'dist', sep);
}

export function addSetupFile({ project: { config } }: VitestContext): SetupFile | undefined {
  const folder = findBuiltFolder(config.root);
  // A browser has no loaders of Node's, and the `vm` pools refuse hooks.
  if (folder === undefined || config.browser?.enabled === true || config.pool?.startsWith('vm')) return undefined;
  const id = `${config.root}/.stillheap-setup.js`;
  config.setupFiles.unshift(id);
  return { id, code: setupCode(folder) };
}

function setupCode(folder: string): string {
  const entry = join(folder, 'bitecs', 'index.js');
  const quote = JSON.stringify;
  // Only bitECS 0.4 has its entry point here.
  const stock = String(/[\\/]dist[\\/]core[\\/]index\.min\.[cm]js$/);
  const hooks = `
    export async function resolve(specifier, context, next) {
      const found = await next(specifier, context);
      if (specifier !== 'bitecs' || context.parentURL?.startsWith(${quote(pathToFileURL(folder).href)})) return found;
      return ${stock}.test(found.url) ? next(${quote(pathToFileURL(entry).href)}, context) : found;
    }`;
  return `
    import Module from 'node:module';

    const isInstalled = Symbol.for('stillheap.redirect');
    if (!Module[isInstalled]) {
      Module[isInstalled] = true;
      Module.register(${quote(`data:text/javascript,${encodeURIComponent(hooks)}`)});
      const resolveFilename = Module._resolveFilename;
      Module._resolveFilename = function (specifier, parent, ...rest) {
        const found = resolveFilename.call(this, specifier, parent, ...rest);
        if (specifier !== 'bitecs' || parent?.filename?.startsWith(${quote(folder)})) return found;
        return ${stock}.test(found) ? ${quote(entry)} : found;
      };
    }`;
}
