import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../package/workspace.js';
import { findAnchors, findRelativeLinks, pages, readPage } from './markdown.js';

function findBrokenLinks(page: string, text: string) {
  return findRelativeLinks(text).filter((link) => {
    const [path, anchor] = decodeURI(link).split('#');
    const target = path === '' ? page : posix.join(posix.dirname(page), path);
    if (target.startsWith('..') || !existsSync(join(root, target))) return true;
    return anchor !== undefined && target.endsWith('.md') && !findAnchors(readPage(target)).includes(anchor);
  });
}

test.each(pages)('the links of %s lead somewhere', (page) => {
  expect(findBrokenLinks(page, readPage(page))).toEqual([]);
});

test('the README links to every page of the manual', () => {
  const linked = findRelativeLinks(readPage('README.md')).map((link) => posix.normalize(link.split('#')[0]));
  expect(pages.filter((page) => page !== 'README.md' && !linked.includes(page))).toEqual([]);
});

test('a missing file, picture or heading is found', () => {
  const text = '[a](../LICENSE) [b](gone.md) <img src="gone.png"> [c](#benchmarks) [d](#gone) `[e](code)`';
  expect(findBrokenLinks('docs/benchmarks.md', text)).toEqual(['gone.md', 'gone.png', '#gone']);
});
