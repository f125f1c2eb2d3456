import { cpSync, readdirSync, symlinkSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { TestProject } from 'vitest/node';
import { createFolder, removeFolder, root, run } from './workspace.js';

declare module 'vitest' {
  interface ProvidedContext {
    tarball: string;
    repositoryUrl: string;
  }
}

const GENERATED = ['.git', 'node_modules', 'dist', 'build'].map((name) => join(root, name));

/** Commits a copy of the working tree to a repository of its own, and packs that. The checkout is only read. */
export default async function setup(project: TestProject) {
  const folder = createFolder();
  const copy = join(folder, 'repository');
  try {
    cpSync(root, copy, { recursive: true, filter: (path) => !GENERATED.includes(path) });
    const settings = ['user.name=test', 'user.email=test@localhost', 'commit.gpgsign=false'].flatMap((s) => ['-c', s]);
    await run(copy, 'git', ['init']);
    await run(copy, 'git', ['add', '.']);
    await run(copy, 'git', [...settings, 'commit', '-m', 'Copy the working tree']);
    symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction');
    await run(copy, 'npm', ['pack', '--pack-destination', folder]);
    unlinkSync(join(copy, 'node_modules'));
  } catch (error) {
    removeFolder(folder);
    throw error;
  }
  project.provide('tarball', join(folder, readdirSync(folder).filter((name) => name.endsWith('.tgz'))[0]));
  project.provide('repositoryUrl', pathToFileURL(copy).href);
  return () => removeFolder(folder);
}
