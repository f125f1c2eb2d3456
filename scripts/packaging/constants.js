// Writes the value of each named number where it is used, as the compiler does for a `const enum`.
//
// Bundlers leave most of them as variables, and build an object of getters for each `const { A, f } = namespace`.
import MagicString from 'magic-string';
import { dirname, join } from 'node:path';
import { parseSync } from 'rolldown/utils';
import { listFiles, read, write } from './files.js';

const OPERATORS = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': (a, b) => a ** b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '|': (a, b) => a | b,
  '&': (a, b) => a & b,
};
/** Only these are followed: a table or a member with a plain name may be one that changes. */
const CONSTANT_NAME = /^[A-Z][A-Z\d_]+$/;
const NAMES_ONLY = /^(ImportDeclaration|ExportAllDeclaration|ExportSpecifier|MetaProperty)$/;
const BINDING_KEYS = ['id', 'params', 'param'];

/** Rewrites the ES modules in `folder`. Their exports stay as they are. */
export function inlineConstants(folder) {
  const modules = new Map();
  const load = (file) => modules.get(file) ?? modules.set(file, readModule(file, load)).get(file);
  const files = listFiles(folder, '.js');
  for (const file of files) load(file);
  for (const file of files) write(file, rewrite(load(file)));
}

/** What is known of a module's top-level names. A value is a number, or a `Map` for a namespace or a table of numbers. */
function readModule(file, load) {
  const text = read(file);
  const { program } = parseSync(file, text);
  const module = { text, program, values: new Map(), exported: new Map(), declarators: [] };
  for (const statement of program.body) {
    if (statement.type === 'ImportDeclaration' && statement.source.value.startsWith('.')) {
      const { exported } = load(join(dirname(file), statement.source.value));
      for (const { type, local, imported } of statement.specifiers) {
        module.values.set(local.name, type === 'ImportNamespaceSpecifier' ? exported : exported.get(imported?.name));
      }
    }
    const declaration = statement.declaration ?? statement;
    if (declaration.kind !== 'const') continue;
    for (const declarator of declaration.declarations) {
      module.declarators.push(declarator);
      for (const [name, value] of bind(declarator.id, evaluate(declarator.init, module.values))) {
        if (!CONSTANT_NAME.test(name)) continue;
        module.values.set(name, value);
        if (declaration !== statement) module.exported.set(name, value);
      }
    }
  }
  return module;
}

/** Whether a pattern or an object has only `key` and `key: name`. */
const isFlat = ({ properties }) =>
  properties.every(({ type, computed, key }) => type === 'Property' && !computed && key.type === 'Identifier');
const isUnpacking = (id) =>
  id.type === 'ObjectPattern' && isFlat(id) && id.properties.every(({ value }) => value.type === 'Identifier');

function bind(id, value) {
  if (id.type === 'Identifier') return [[id.name, value]];
  if (!isUnpacking(id) || !(value instanceof Map)) return [];
  return id.properties.map((property) => [property.value.name, value.get(property.key.name)]);
}

/** `undefined` for whatever is not known before the program runs. */
function evaluate(node, values) {
  const numberOf = (part) => {
    const value = evaluate(part, values);
    return typeof value === 'number' ? value : undefined;
  };
  switch (node.type) {
    case 'Literal':
      return typeof node.value === 'number' ? node.value : undefined;
    case 'Identifier':
      return values.get(node.name);
    case 'ParenthesizedExpression':
      return evaluate(node.expression, values);
    case 'UnaryExpression':
      return node.operator === '-' && numberOf(node.argument) > 0 ? -numberOf(node.argument) : undefined;
    case 'BinaryExpression': {
      const operands = [numberOf(node.left), numberOf(node.right)];
      const result = operands.includes(undefined) ? undefined : OPERATORS[node.operator]?.(...operands);
      return Number.isSafeInteger(result) && !Object.is(result, -0) ? result : undefined;
    }
    case 'MemberExpression': {
      const table = node.computed ? undefined : evaluate(node.object, values);
      return table instanceof Map ? table.get(node.property.name) : undefined;
    }
    case 'ObjectExpression':
      if (!isFlat(node) || !node.properties.every(({ key }) => CONSTANT_NAME.test(key.name))) return undefined;
      return new Map(node.properties.map(({ key, value }) => [key.name, numberOf(value)]));
    default:
      return undefined;
  }
}

function rewrite({ text, program, values, declarators }) {
  const output = new MagicString(text);
  const rewritten = new Set();
  for (const declarator of declarators) {
    const { id, init } = declarator;
    const value = evaluate(init, values);
    if (typeof value === 'number' && id.type === 'Identifier') {
      if (init.type !== 'Literal') output.overwrite(init.start, init.end, `${value}`);
      rewritten.add(declarator);
    } else if (value instanceof Map && isUnpacking(id) && init.type !== 'ObjectExpression') {
      const source = text.slice(init.start, init.end);
      const parts = id.properties.map(({ key, value: local }) => {
        const member = value.get(key.name);
        return `${local.name} = ${typeof member === 'number' ? member : `${source}.${key.name}`}`;
      });
      output.overwrite(declarator.start, declarator.end, parts.join(', '));
      rewritten.add(declarator);
    }
  }
  const { uses, bound } = findNames(program, rewritten);
  for (const { node, parent } of uses) {
    const value = values.get(node.name);
    if (typeof value !== 'number' || bound.has(node.name)) continue;
    const literal = value < 0 || parent.object === node ? `(${value})` : `${value}`;
    const isShorthand = parent.shorthand === true;
    output.overwrite(node.start, node.end, isShorthand ? `${node.name}: ${literal}` : `${literal} /* ${node.name} */`);
  }
  return output.toString();
}

/** Outside the `skipped` nodes: each name that is read, and each that is declared, and so may hide a constant. */
function findNames(program, skipped) {
  const uses = [];
  const bound = new Set();
  const visit = (node, parent, isBinding) => {
    if (typeof node?.type !== 'string' || skipped.has(node) || NAMES_ONLY.test(node.type)) return;
    if (node.type === 'Identifier' && isBinding) bound.add(node.name);
    else if (node.type === 'Identifier') uses.push({ node, parent });
    for (const [key, children] of Object.entries(node)) {
      if (key === 'label' || (!node.computed && (key === 'key' || key === 'property'))) continue;
      const binds = BINDING_KEYS.includes(key) || (isBinding && key !== 'right' && key !== 'key');
      for (const child of [children].flat()) visit(child, node, binds);
    }
  };
  visit(program, undefined, false);
  return { uses, bound };
}
