// What the plugin changes in Vite's configuration, so that it gets to see every import of bitECS.
import { resolve } from 'node:path';
import type { Alias, AliasOptions, ConfigEnv, Rolldown, UserConfig } from 'vite';
import { findDependents, hasModules } from './packages.js';
import { findBuiltFolder } from './vitest.js';

const isOurs = (specifier: string): boolean => /(^|> *)(bitecs|stillheap)(\/|$)/.test(specifier);

/** The settings to merge in. Those of `config` that would defeat the redirect are taken out of it. */
export function settingsFor(config: UserConfig, { command }: ConfigEnv): UserConfig {
  const root = resolve(config.root ?? '');
  if (config.resolve?.alias) config.resolve.alias = withoutRedirects(config.resolve.alias);
  if (config.optimizeDeps?.include) {
    config.optimizeDeps.include = config.optimizeDeps.include.filter((specifier) => !isOurs(specifier));
  }
  // A build can bundle CommonJS, but the dev server's module runner cannot run it.
  const dependents = findDependents(root).filter((each) => command === 'build' || hasModules(each));
  const noExternal = ['bitecs', ...dependents.flatMap(({ manifest }) => manifest.name ?? [])];
  // Left outside, stillheap would be given to a bundled `require` in its CommonJS form, with a second bitECS.
  if (command === 'build') noExternal.push('stillheap');
  return {
    // Pre-bundled dependencies then keep their imports of these two, for the plugin to resolve like any other.
    optimizeDeps: { exclude: ['bitecs', 'stillheap'] },
    ssr: { noExternal },
    ...vitestSettings(root),
  };
}

/** Node loads stillheap even when it is a linked clone, so that tests and dependencies share one copy. */
function vitestSettings(root: string): object {
  const folder = findBuiltFolder(root);
  if (folder === undefined || process.env.VITEST === undefined) return {};
  const pattern = folder.replaceAll('\\', '/').replace(/[$()*+.?[\]^{|}]/g, '\\$&');
  return { test: { server: { deps: { external: [new RegExp(`^${pattern}`)] } } } };
}

/** An alias from `bitecs` to stillheap would send stillheap's own imports back to itself. The plugin does its job. */
function withoutRedirects(aliases: AliasOptions): Alias[] {
  const list: Alias[] = Array.isArray(aliases)
    ? aliases
    : Object.entries(aliases).map(([find, replacement]) => ({ find, replacement }));
  return list.filter(({ find, replacement }) => {
    const takesBitecs = typeof find === 'string' ? find === 'bitecs' : 'bitecs'.search(find) >= 0;
    return !(takesBitecs && /(^|[\\/])stillheap[\\/](dist[\\/])?bitecs\b/.test(replacement));
  });
}

/**
 * Vite 8's minifier, as it comes, moves a function that has one caller into that caller, where it is a new closure on
 * each call. It has no switch for that alone, so the whole pass is left out. A minifier that was configured is kept.
 */
export function withoutInlining(output: Rolldown.OutputOptions): Rolldown.OutputOptions | null {
  return output.minify === true ? { ...output, minify: { compress: false, mangle: true } } : null;
}
