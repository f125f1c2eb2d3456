// Rewrites the literals in a call of `query`, so that each place in the source has one array that it fills again:
//
//   query(world, [A, Not(B), ChildOf(eid)])   becomes   query(world, _terms0(A, B, ChildOf(eid)))
//
// The terms are still evaluated where they stood and in order, as arguments. Only then is the array filled, and `query`
// keeps no hold on it. So a term may recurse, yield, await or throw, and no other call can see the array half filled.
import type { ESTree } from 'vite';
import type { Edits } from './edits.js';
import type { SourceModule } from './meanings.js';
import { childrenOf, nameOf, type Node } from './syntax.js';

/** A literal that is made once. */
interface Template {
  readonly literal: string;
  /** The expressions that are evaluated on each call, and the place in the literal that each one goes to. */
  readonly holes: readonly { readonly place: string; readonly value: Node }[];
}

// bitECS marks its operators with these registered symbols. The generated function holds them in variables.
const SYMBOLS = ['opType', 'opTerms', 'hierarchyType', 'hierarchyRel', 'hierarchyDepth'];

const OPTIONS = ['commit', 'buffered'];

export async function rewriteTerms(call: ESTree.CallExpression, module: SourceModule, edits: Edits): Promise<void> {
  const [world, terms, ...modifiers] = call.arguments;
  const isLiteral = (node: Node | undefined) => node?.type === 'ArrayExpression' || node?.type === 'ObjectExpression';
  if (!call.arguments.slice(1).some(isLiteral) || world.type === 'SpreadElement') return;
  if ((await module.meaningOf(call.callee)).kind !== 'query') return;
  // Modifiers are evaluated between the filling and the query, so they must be unable to come back here.
  for (const modifier of modifiers) if (!(await runsNoCode(modifier, module))) return;

  if (terms.type === 'ArrayExpression' && isPlainList(terms.elements)) {
    reuse(terms, await listTemplate(terms.elements, module), edits.newName('terms'), edits);
  }
  for (const modifier of modifiers) {
    const template = modifier.type === 'ObjectExpression' ? optionsTemplate(modifier) : undefined;
    if (template !== undefined) reuse(modifier, template, edits.newName('options'), edits);
  }
}

function isPlainList(nodes: readonly (Node | null)[]): nodes is Node[] {
  return nodes.every((node) => node !== null && node.type !== 'SpreadElement');
}

/** Whether evaluating `node` is certain not to call, yield, await, or reach a getter. */
async function runsNoCode(node: Node, module: SourceModule): Promise<boolean> {
  const childrenRunNone = async () => {
    for (const child of childrenOf(node)) if (!(await runsNoCode(child, module))) return false;
    return true;
  };
  switch (node.type) {
    case 'Identifier':
    case 'Literal':
      return true;
    case 'MemberExpression':
      return !node.computed && (await isModuleName(node.object, module));
    case 'UnaryExpression':
      return (node.operator === '!' || node.operator === 'void') && childrenRunNone();
    case 'BinaryExpression':
      return (node.operator === '===' || node.operator === '!==') && childrenRunNone();
    case 'Property':
      return !node.computed && childrenRunNone();
    case 'ConditionalExpression':
    case 'LogicalExpression':
    case 'ObjectExpression':
      return childrenRunNone();
    default:
      return false;
  }
}

async function isModuleName(node: Node, module: SourceModule): Promise<boolean> {
  return node.type === 'Identifier' && (await module.meaningOf(node)).kind === 'module';
}

/** Whether `node` only names a function, so that nothing is lost if it is never evaluated. */
function isName(node: Node): boolean {
  if (node.type === 'MemberExpression') return isName(node.object);
  if (node.type === 'SequenceExpression') return node.expressions.every(isName);
  return node.type === 'Identifier' || node.type === 'Literal';
}

const holeFor = (value: Node): Template => ({ literal: 'null', holes: [{ place: '', value }] });

const holesAt = (place: string, { holes }: Template) => holes.map((hole) => ({ ...hole, place: place + hole.place }));

async function listTemplate(terms: readonly Node[], module: SourceModule): Promise<Template> {
  const templates = await Promise.all(terms.map((term) => termTemplate(term, module)));
  return {
    literal: `[${templates.map(({ literal }) => literal).join(', ')}]`,
    holes: templates.flatMap((template, index) => holesAt(`[${index}]`, template)),
  };
}

async function termTemplate(term: Node, module: SourceModule): Promise<Template> {
  if (term.type !== 'CallExpression' || !isName(term.callee) || !isPlainList(term.arguments)) return holeFor(term);
  const meaning = await module.meaningOf(term.callee);
  if (meaning.kind === 'operator') {
    const list = await listTemplate(term.arguments, module);
    return {
      literal: `{ [opType]: '${meaning.type}', [opTerms]: ${list.literal} }`,
      holes: holesAt('[opTerms]', list),
    };
  }
  if (meaning.kind === 'hierarchy' && term.arguments.length <= 2) {
    return {
      literal: `{ [hierarchyType]: 'Hierarchy', [hierarchyRel]: void 0, [hierarchyDepth]: void 0 }`,
      holes: term.arguments.map((value, index) => ({ place: ['[hierarchyRel]', '[hierarchyDepth]'][index], value })),
    };
  }
  return holeFor(term);
}

function optionsTemplate({ properties }: ESTree.ObjectExpression): Template | undefined {
  const holes = [];
  for (const property of properties) {
    const name = property.type === 'Property' ? nameOf(property.key) : undefined;
    if (property.type !== 'Property' || name === undefined || !OPTIONS.includes(name)) return undefined;
    holes.push({ place: `.${name}`, value: property.value });
  }
  return { literal: '{}', holes };
}

/**
 * The function is a declaration that keeps its state on itself. So it works even before its module has run, as in an
 * import circle, and since it names itself no minifier takes it for a function with one caller.
 */
function reuse(node: Node, { literal, holes }: Template, name: string, edits: Edits): void {
  const values = holes.map(({ value }) => value);
  const around = holes.length === 0 ? [`${name}()`] : [`${name}(`, ...holes.slice(1).map(() => ', '), ')'];
  edits.replaceAround(node, values, around);

  const symbols = SYMBOLS.filter((symbol) => literal.includes(`[${symbol}]`));
  const body = [
    ...symbols.map(
      (each) => `const ${each} = ${name}.${each} || (${name}.${each} = globalThis.Symbol.for('bitecs-${each}'));`,
    ),
    `const reused = ${name}.reused || (${name}.reused = ${literal});`,
    ...holes.map(({ place }, index) => `reused${place} = value${index};`),
    'return reused;',
  ];
  const parameters = holes.map((_, index) => `value${index}`).join(', ');
  edits.text.append(`\nfunction ${name}(${parameters}) {\n  ${body.join('\n  ')}\n}\n`);
}
