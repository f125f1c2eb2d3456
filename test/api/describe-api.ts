import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Declarations, type Declaration } from './declarations.js';

const byName = (left: string, right: string) => left.localeCompare(right, 'en');
const heading = (title: string) => `// ${'='.repeat(20)} ${title} ${'='.repeat(20)}`;

/** The signature of every export of a built package, by entry point, and then of the types that those mention. */
export function describeApi(folder: string) {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const declarations = new Declarations();
  const reached = new Set<Declaration>();
  const parts: string[] = [];

  for (const [path, { types }] of Object.entries<{ types?: string }>(manifest.exports)) {
    if (types === undefined) continue;
    parts.push(heading(manifest.name + path.slice(1)));
    const exports = [...declarations.exportsOf(join(folder, types))].sort(([left], [right]) => byName(left, right));
    for (const [name, reference] of exports) {
      const found = declarations.resolve(reference);
      if (found === undefined) throw new Error(`${path} exports ${name}, which has no declaration.`);
      if (!('text' in found)) {
        parts.push(found.name === '*' ? `export ${name};` : `export { ${name} } from '${found.file}';`);
        continue;
      }
      parts.push(found.name === name ? found.text : `// Exported as ${name}.\n${found.text}`);
      reached.add(found);
    }
  }

  const exportedCount = reached.size;
  // A set's iterator also visits what is added on the way.
  for (const { uses } of reached) {
    for (const found of uses.map((use) => declarations.resolve(use))) {
      if (found && 'text' in found) reached.add(found);
    }
  }
  const mentioned = [...reached].slice(exportedCount);
  mentioned.sort((left, right) => byName(left.name, right.name) || byName(left.text, right.text));
  parts.push(heading('not exported, but part of a signature above'), ...mentioned.map(({ text }) => text));
  return `${parts.join('\n\n')}\n`;
}
