// Tells a dependency's files from the game's, by their paths.
import { realpathSync } from 'node:fs';
import { join, relative } from 'node:path';

const rooted = (file: string): string => `/${file.replaceAll('\\', '/')}`;

/**
 * The end of the path to stillheap's build, where `project` has it. One that was installed from a clone is a link, and
 * its files go by their real paths. Other links are left alone: they are the game's own packages as a rule.
 */
export function findLinkedBuild(project: string): string | undefined {
  try {
    const real = realpathSync(join(project, 'node_modules/stillheap'));
    // A page's source map cannot lead above its site, so the steps up are lost.
    const tail = rooted(relative(realpathSync(project), real)).replace(/^(\/\.\.)+/, '');
    return `${tail.length > 1 ? tail : real.replaceAll('\\', '/')}/dist/`;
  } catch {
    return undefined;
  }
}

/** `undefined` for a file of the game's own. */
export function packageOf(file: string, linkedBuild: string | undefined): string | undefined {
  const path = rooted(file);
  // Vite's dev server serves `pixi.js` as `pixi__js.js`, and `@a/b/c` as `@a_b_c.js`.
  const bundled = /\/node_modules\/\.vite\/deps[^/]*\/((?:@[^_/]+_)?(?:__|[^_/])+)[^/]*\.js$/.exec(path)?.[1];
  if (bundled) return bundled.replaceAll('__', '.').replace('_', '/');
  const installed = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1];
  return installed ?? (linkedBuild && path.includes(linkedBuild) ? 'stillheap' : undefined);
}
