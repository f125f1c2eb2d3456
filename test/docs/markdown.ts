import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../package/workspace.js';

const FENCE = /^( *)```(.*)\n([\s\S]*?)^ *```$/gm;

/** The README and the manual, as paths from the root. */
export const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && existsSync(join(root, page)),
);

export const readPage = (page: string) => readFileSync(join(root, page), 'utf8').replaceAll('\r\n', '\n');

/** Each fenced block, with the words after its opening fence and the line on which that stands. */
export function findBlocks(text: string) {
  return [...text.matchAll(FENCE)].map(({ 2: info, 3: code, index }) => ({
    info: info.trim(),
    code,
    line: text.slice(0, index).split('\n').length,
  }));
}

/** The targets of links and images, in Markdown or HTML, that do not lead to another site. */
export function findRelativeLinks(text: string) {
  const prose = text.replace(FENCE, '').replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)|^\[[^\]]+\]: +(\S+)|\b(?:src|href)="([^"]+)"/gm)]
    .map(([, inline, defined, attribute]) => inline ?? defined ?? attribute)
    .filter((target) => !/^[a-z]+:/.test(target));
}

/** The anchors that GitHub gives to a page's headings. */
export function findAnchors(text: string) {
  return [...text.replace(FENCE, '').matchAll(/^#+ +(.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}
