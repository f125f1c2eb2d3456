import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseSync, type ESTree } from 'vite';

/** A name as one `.d.ts` file knows it. For another package's name, `file` is the import's specifier. */
export type Reference = { file: string; name: string };

export type Declaration = Reference & { text: string; uses: Reference[] };

type Module = {
  declarations: Map<string, Declaration>;
  imports: Map<string, Reference>;
  exports: Map<string, Reference>;
  /** The files after `export * from`. */
  stars: string[];
};

export const isOurs = (file: string) => file.endsWith('.d.ts');

const locate = (from: string, specifier: string) =>
  specifier.startsWith('.') ? join(dirname(from), specifier.replace(/\.js$/, '.d.ts')) : specifier;

const nameOf = (node: ESTree.ModuleExportName) => (node.type === 'Identifier' ? node.name : node.value);

/** Leaves out what can change without breaking a user: comments, private members and the paths of files. */
function publicText(text: string) {
  return text
    .replace(/^\s*\/\*[\s\S]*?\*\/\r?\n/gm, '')
    .replace(/^\s*(#private|private (?!constructor)).*\r?\n/gm, '')
    .replace(/import\(["']\.[^)]*\)\./g, '')
    .replace(/^declare /, '')
    .replace(/\r/g, '')
    .replace(/^ +/gm, (indent) => indent.slice(indent.length / 2));
}

/** The types and values that a declaration names. */
function findUses(file: string, node, found: Reference[] = []) {
  if (typeof node !== 'object' || node === null) return found;
  let named = node.typeName ?? node.exprName ?? node.superClass ?? (node.computed ? node.key : node.expression);
  while (named?.type === 'TSQualifiedName') named = named.left;
  if (named?.type === 'Identifier') found.push({ file, name: named.name });
  if (node.type === 'TSImportType' && node.qualifier) {
    found.push({ file: locate(file, node.source.value), name: node.qualifier.name });
  }
  for (const child of Object.values(node)) findUses(file, child, found);
  return found;
}

function readModule(file: string): Module {
  const source = readFileSync(file, 'utf8');
  const { program, errors } = parseSync(file, source);
  if (errors.length > 0) throw new Error(`${file}: ${errors[0].message}`);
  const module: Module = { declarations: new Map(), imports: new Map(), exports: new Map(), stars: [] };

  const declare = (node, isExported: boolean) => {
    for (const { id } of node.declarations ?? [node]) {
      if (!id?.name) throw new Error(`${file}: the record cannot describe a ${node.type}.`);
      // Overloads, and a type and a value of one name, are one entry.
      const earlier = module.declarations.get(id.name);
      const text = (earlier ? `${earlier.text}\n` : '') + publicText(source.slice(node.start, node.end));
      module.declarations.set(id.name, { file, name: id.name, text, uses: findUses(file, node, earlier?.uses) });
      if (isExported) module.exports.set(id.name, { file, name: id.name });
    }
  };

  for (const node of program.body) {
    if (node.type === 'ImportDeclaration') {
      for (const each of node.specifiers) {
        const name = each.type === 'ImportSpecifier' ? nameOf(each.imported) : '*';
        module.imports.set(each.local.name, { file: locate(file, node.source.value), name });
      }
    } else if (node.type === 'ExportAllDeclaration' && !node.exported) {
      module.stars.push(locate(file, node.source.value));
    } else if (node.type === 'ExportNamedDeclaration') {
      if (node.declaration) declare(node.declaration, true);
      const from = node.source ? locate(file, node.source.value) : file;
      for (const each of node.specifiers) {
        module.exports.set(nameOf(each.exported), { file: from, name: nameOf(each.local) });
      }
    } else if (node.type === 'ExportDefaultDeclaration') {
      const exported = node.declaration as { type: string; name?: string; id?: { name: string } };
      if (exported.type !== 'Identifier') declare(exported, false);
      module.exports.set('default', { file, name: (exported.id ?? exported).name as string });
    } else declare(node, false);
  }
  return module;
}

/** Follows names through the imports and exports of `.d.ts` files. */
export class Declarations {
  private readonly modules = new Map<string, Module>();

  /** All that a file exports. Another package's `export *` is listed under the name `*`. */
  exportsOf(file: string): Map<string, Reference> {
    if (!isOurs(file)) return new Map([[`* from '${file}'`, { file, name: '*' }]]);
    const { stars, exports } = this.read(file);
    const passedOn = stars.flatMap((star) => [...this.exportsOf(star)]).filter(([name]) => name !== 'default');
    return new Map([...passedOn, ...exports]);
  }

  /** The declaration behind a name; the reference itself if it is another package's; nothing for a built-in. */
  resolve({ file, name }: Reference): Declaration | Reference | undefined {
    if (!isOurs(file)) return { file, name };
    const { declarations, imports } = this.read(file);
    if (declarations.has(name)) return declarations.get(name);
    const next = imports.get(name) ?? this.exportsOf(file).get(name);
    return next && (next.file !== file || next.name !== name) ? this.resolve(next) : undefined;
  }

  private read(file: string) {
    const module = this.modules.get(file) ?? readModule(file);
    this.modules.set(file, module);
    return module;
  }
}
