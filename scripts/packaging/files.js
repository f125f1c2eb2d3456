// Reading, writing and following the files of a build.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { parseSync, Visitor } from 'rolldown/utils';

export const read = (file) => readFileSync(file, 'utf8');

/** Writes a text, or anything else as JSON. */
export function write(file, content) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, typeof content === 'string' ? content : `${JSON.stringify(content, null, 2)}\n`);
}

export const listFiles = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith(ending))
    .map((path) => join(folder, path));

/** What `importer` must write to import `file`. */
export function specifierOf(file, importer) {
  const path = relative(dirname(importer), file).replaceAll(sep, '/');
  return path.startsWith('.') ? path : `./${path}`;
}

/** The string literals that name what a module or a declaration file imports, each with `value`, `start` and `end`. */
export function findImports(file) {
  const found = [];
  const add = ({ source }) => {
    if (typeof source?.value === 'string') found.push(source);
  };
  new Visitor({
    ImportDeclaration: add,
    ImportExpression: add,
    ExportAllDeclaration: add,
    ExportNamedDeclaration: add,
    TSImportType: add,
  }).visit(parseSync(file, read(file)).program);
  return found;
}
