import { expect, onTestFinished, test } from 'vitest';
import { buildInto, createFolder, removeFolder, writeFiles } from '../package/workspace.js';
import { describeApi } from './describe-api.js';

function temporaryFolder() {
  const folder = createFolder();
  onTestFinished(() => removeFolder(folder));
  return folder;
}

test('the public API is the one on record (after a deliberate change: npm run api:update)', async () => {
  await expect(describeApi(await buildInto(temporaryFolder()))).toMatchFileSnapshot('public-api.txt');
});

test('the record follows what a user can depend on, and nothing else', () => {
  const folder = temporaryFolder();
  const files = {
    'package.json': { name: 'sample', exports: { '.': { types: './index.d.ts' } } },
    'index.d.ts': `export * from './layer.js';\nexport * from 'peer';`,
    'layer.d.ts': `export { Pool } from './pool.js';`,
    'pool.d.ts': [
      `import { Base } from './base.js';`,
      'export declare class Pool extends Base {',
      '    private free;',
      '    /** Takes one. */',
      `    take(count?: number): import('./base.js').Chunk;`,
      '}',
      'export declare function helper(): void;',
    ].join('\n'),
    'base.d.ts': 'export declare class Base {\n    size: number;\n}\nexport type Chunk = { address: number };',
  };
  const after = (file: string, from: string, to: string) => {
    expect(files[file]).toContain(from);
    writeFiles(folder, { ...files, [file]: files[file].replace(from, to) });
    return describeApi(folder);
  };
  const record = after('pool.d.ts', 'Takes one.', 'Takes a chunk.');

  expect(after('pool.d.ts', 'private free', 'private spare')).toBe(record);
  expect(after('pool.d.ts', 'helper()', 'helper(size: number)')).toBe(record);

  expect(after('pool.d.ts', 'count?', 'count')).not.toBe(record);
  expect(after('layer.d.ts', 'Pool', 'Pool as Arena')).not.toBe(record);
  expect(after('index.d.ts', `export * from 'peer';`, '')).not.toBe(record);
  expect(after('base.d.ts', 'size', 'length')).not.toBe(record);
  expect(after('base.d.ts', 'address', 'offset')).not.toBe(record);
});

test.each([
  'export default function plugin(options?: Options): void;',
  'declare function plugin(options?: Options): void;\nexport default plugin;',
  'declare function plugin(options?: Options): void;\nexport { plugin as default };',
])('the record has a default export written as %j', (text) => {
  const folder = temporaryFolder();
  writeFiles(folder, {
    'package.json': { name: 'sample', exports: { '.': { types: './index.d.ts' } } },
    'index.d.ts': `type Options = { quiet: boolean };\n${text}`,
  });
  const record = describeApi(folder);
  expect(record).toContain('// Exported as default.\nfunction plugin(options?: Options): void;');
  expect(record).toContain('type Options = { quiet: boolean };');
});
