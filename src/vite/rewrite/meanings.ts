// Works out what an expression is certain to be, by following bindings through aliases, functions and modules.
import type { ESTree } from 'vite';
import { Scopes, type Binding, type Origin } from './scopes.js';
import { nameOf, targetsOf, textOf, unwrap, type FunctionNode, type Node } from './syntax.js';

/** The questions that are still being answered. To meet one again is to have gone round a circle. */
type Trail = readonly object[];

export type Meaning =
  | { readonly kind: 'unknown' | 'query' | 'hierarchy' }
  | { readonly kind: 'operator'; readonly type: string }
  /** A query's result, which is a real array or a typed one; or an array literal, which may stand in for a result. */
  | { readonly kind: 'result' | 'array' }
  | { readonly kind: 'function'; returned(trail: Trail): Promise<Meaning> }
  | Exports;

export interface Exports {
  readonly kind: 'module';
  /** `undefined` if nothing of that name is known to be exported. */
  exported(name: string, trail: Trail): Promise<Meaning | undefined>;
}

/** Gives the module that a specifier names, if it can be looked into. */
export type FindModule = (specifier: string) => Promise<Exports | undefined>;

const UNKNOWN: Meaning = { kind: 'unknown' };
const RESULT: Meaning = { kind: 'result' };

const returning = (meaning: Meaning): Meaning => ({ kind: 'function', returned: async () => meaning });

function exportsOf(meanings: Record<string, Meaning>): Exports {
  const byName = new Map(Object.entries(meanings));
  return { kind: 'module', exported: async (name) => byName.get(name) };
}

export const BITECS = exportsOf({
  query: { kind: 'query' },
  And: { kind: 'operator', type: 'And' },
  All: { kind: 'operator', type: 'And' },
  Or: { kind: 'operator', type: 'Or' },
  Any: { kind: 'operator', type: 'Or' },
  Not: { kind: 'operator', type: 'Not' },
  None: { kind: 'operator', type: 'Not' },
  Hierarchy: { kind: 'hierarchy' },
  Cascade: { kind: 'hierarchy' },
});

export const BITECS_LEGACY = exportsOf({
  defineQuery: returning(returning(RESULT)),
  enterQuery: returning(returning(RESULT)),
  exitQuery: returning(returning(RESULT)),
  // Not bitECS's own operators, though they have the same names.
  Not: UNKNOWN,
  Or: UNKNOWN,
});

/** The meaning of a value that may be any of these. */
function either(meanings: readonly Meaning[]): Meaning {
  if (meanings.length > 0 && meanings.every((each) => each === meanings[0])) return meanings[0];
  const areArrays = meanings.every(({ kind }) => kind === 'result' || kind === 'array');
  return areArrays && meanings.includes(RESULT) ? RESULT : UNKNOWN;
}

/** One parsed module. Whatever cannot be proved is `unknown`, and the rewrite leaves that alone. */
export class SourceModule implements Exports {
  readonly kind = 'module';
  readonly scopes: Scopes;
  private readonly exports = new Map<string, Binding | undefined>();
  /** The modules of its `export * from`. */
  private readonly stars: string[] = [];

  constructor(
    program: ESTree.Program,
    private readonly findModule: FindModule,
  ) {
    this.scopes = new Scopes(program);
    for (const statement of program.body) this.noteExports(statement);
  }

  async meaningOf(expression: Node | null, trail: Trail = []): Promise<Meaning> {
    const node = expression && unwrap(expression);
    switch (node?.type) {
      case 'Identifier':
        return this.follow(this.scopes.bindingOf(node), trail);
      case 'MemberExpression':
        return memberOf(await this.meaningOf(node.object, trail), nameOf(node.property, node.computed), trail);
      case 'CallExpression':
        return this.returnedBy(node, trail);
      case 'AwaitExpression':
        return node.argument.type === 'ImportExpression' ? this.load(textOf(node.argument.source)) : UNKNOWN;
      case 'ArrayExpression':
        return { kind: 'array' };
      case 'ConditionalExpression':
        return this.meaningOfAny([node.consequent, node.alternate], trail);
      case 'SequenceExpression':
        // Compilers to CommonJS write `(0, bitecs.query)`. Any other sequence may do more than name a value.
        return node.expressions.length === 2 && node.expressions[0].type === 'Literal'
          ? this.meaningOf(node.expressions[1], trail)
          : UNKNOWN;
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.meaningOfFunction(node);
      default:
        return UNKNOWN;
    }
  }

  async exported(name: string, trail: Trail): Promise<Meaning | undefined> {
    if (this.exports.has(name)) return this.follow(this.exports.get(name), trail);
    if (name === 'default' || trail.includes(this.stars)) return undefined;
    const found: Meaning[] = [];
    for (const specifier of this.stars) {
      const meaning = await (await this.findModule(specifier))?.exported(name, [...trail, this.stars]);
      if (meaning !== undefined) found.push(meaning);
    }
    return found.length === 0 ? undefined : either(found);
  }

  private async meaningOfAny(nodes: readonly (Node | null)[], trail: Trail): Promise<Meaning> {
    return either(await Promise.all(nodes.map((node) => this.meaningOf(node, trail))));
  }

  private meaningOfFunction(node: FunctionNode): Meaning {
    if (node.async || node.generator) return UNKNOWN;
    const returns = this.scopes.returnsOf(node);
    return {
      kind: 'function',
      returned: async (trail) => (trail.includes(node) ? UNKNOWN : this.meaningOfAny(returns, [...trail, node])),
    };
  }

  private async returnedBy({ callee, arguments: [first] }: ESTree.CallExpression, trail: Trail): Promise<Meaning> {
    if (callee.type === 'Identifier' && callee.name === 'require' && this.scopes.bindingOf(callee) === undefined) {
      return this.load(textOf(first));
    }
    const meaning = await this.meaningOf(callee, trail);
    if (meaning.kind === 'query') return RESULT;
    return meaning.kind === 'function' ? meaning.returned(trail) : UNKNOWN;
  }

  private async follow(binding: Binding | undefined, trail: Trail): Promise<Meaning> {
    const origin = binding?.origin;
    if (origin === undefined || this.scopes.isDynamic || trail.includes(origin)) return UNKNOWN;
    const onward = [...trail, origin];
    let meaning = await ('specifier' in origin ? this.load(origin.specifier) : this.meaningOf(origin.value, onward));
    for (const name of origin.path) meaning = await memberOf(meaning, name, onward);
    return meaning;
  }

  private async load(specifier: string | undefined): Promise<Meaning> {
    return (specifier === undefined ? undefined : await this.findModule(specifier)) ?? UNKNOWN;
  }

  private noteExports(statement: Node): void {
    const add = (name: Node, origin: Origin) => this.exports.set(nameOf(name) ?? '', { origin });
    if (statement.type === 'ExportAllDeclaration' && statement.exportKind !== 'type') {
      if (statement.exported) add(statement.exported, { specifier: statement.source.value, path: [] });
      else this.stars.push(statement.source.value);
    } else if (statement.type === 'ExportDefaultDeclaration') {
      const { declaration } = statement;
      const name = declaration.type === 'FunctionDeclaration' ? declaration.id?.name : undefined;
      this.exports.set('default', name ? this.scopes.topBinding(name) : { origin: { value: declaration, path: [] } });
    } else if (statement.type === 'ExportNamedDeclaration') {
      for (const { local, exported } of statement.specifiers) {
        const path = [nameOf(local) ?? ''];
        add(exported, statement.source ? { specifier: statement.source.value, path } : { value: local, path: [] });
      }
      for (const name of declaredBy(statement.declaration)) this.exports.set(name, this.scopes.topBinding(name));
    }
  }
}

async function memberOf(object: Meaning, name: string | undefined, trail: Trail): Promise<Meaning> {
  return (object.kind === 'module' && name !== undefined ? await object.exported(name, trail) : undefined) ?? UNKNOWN;
}

function declaredBy(declaration: ESTree.Declaration | null): string[] {
  if (declaration === null) return [];
  const patterns = declaration.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
  return patterns.flatMap(({ id }) => targetsOf(id)).map(({ name }) => name);
}
