// What the installed packages say about a file: whose it is, which bitECS it would get, and who depends on bitECS.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly type?: string;
  readonly main?: string;
  readonly exports?: unknown;
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly optionalDependencies?: object;
  readonly peerDependencies?: object;
}

export interface Package {
  readonly folder: string;
  readonly manifest: Manifest;
}

function packageAt(folder: string): Package | undefined {
  const file = join(folder, 'package.json');
  if (!existsSync(file)) return undefined;
  try {
    return { folder: realpathSync(folder), manifest: JSON.parse(readFileSync(file, 'utf8')) as Manifest };
  } catch {
    // The bundler reports a broken manifest, if it matters.
    return undefined;
  }
}

function searchUpward(folder: string, find: (folder: string) => Package | undefined): Package | undefined {
  return find(folder) ?? (dirname(folder) === folder ? undefined : searchUpward(dirname(folder), find));
}

/** The package that Node would give for `name` to a file in `folder`. */
export function findInstalled(name: string, folder: string): Package | undefined {
  return searchUpward(folder, (each) => packageAt(join(each, 'node_modules', name)));
}

/** Whether `file` is stillheap's own code, which must get the real bitECS. It may be a linked clone under any name. */
export function isStillheap(file: string): boolean {
  const owner = searchUpward(dirname(file), (folder) => {
    const found = packageAt(folder);
    return found?.manifest.name === undefined ? undefined : { ...found, folder };
  });
  return owner?.manifest.name === 'stillheap' && /^(dist|src)[\\/]/.test(relative(owner.folder, file));
}

/** The version of bitECS that `file` would get, unless it is one that stillheap can stand in for. */
export function otherBitecsVersion(file: string): string | undefined {
  const version = findInstalled('bitecs', dirname(file))?.manifest.version;
  return version?.startsWith('0.4.') ? undefined : version;
}

/** Whether `import` finds ES modules in a package. */
export function hasModules({ manifest: { type, main = '', exports = '' } }: Package): boolean {
  return type === 'module' || /"import"|\.mjs"/.test(JSON.stringify([main, exports]));
}

/** The project's dependencies, direct or not, through which an import can reach bitECS. */
export function findDependents(root: string): Package[] {
  const project = searchUpward(root, packageAt);
  if (project === undefined) return [];
  const usersOf = new Map<string, Package[]>();
  const reached = [project];
  const dependents = new Map<string, Package>();
  // These loops also visit what is added on the way.
  for (const user of reached) {
    const { dependencies, optionalDependencies, peerDependencies, devDependencies } = user.manifest;
    const all = {
      ...dependencies,
      ...optionalDependencies,
      ...peerDependencies,
      ...(user === project && devDependencies),
    };
    for (const name of Object.keys(all)) {
      if (name === 'bitecs' || name === 'stillheap') dependents.set(user.folder, user);
      const used = name === 'stillheap' ? undefined : findInstalled(name, user.folder);
      if (used === undefined) continue;
      if (!usersOf.has(used.folder)) reached.push(used);
      usersOf.set(used.folder, [...(usersOf.get(used.folder) ?? []), user]);
    }
  }
  for (const { folder } of dependents.values()) {
    for (const user of usersOf.get(folder) ?? []) dependents.set(user.folder, user);
  }
  return [...dependents.values()].filter(({ folder }) => folder !== project.folder);
}
