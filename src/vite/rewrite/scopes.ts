// Finds the declaration behind each name in a module, and which variables only ever hold one value.
import type { ESTree } from 'vite';
import { childrenOf, nameOf, targetsOf, type FunctionNode, type Node } from './syntax.js';

/** Where a variable's one value comes from: `path` is followed from a module's exports or from an expression. */
export type Origin =
  | { readonly specifier: string; readonly path: readonly string[] }
  | { readonly value: Node; readonly path: readonly string[] };

export interface Binding {
  /** `undefined` for a parameter, and for a variable that is assigned or declared again. */
  origin: Origin | undefined;
}

class Scope {
  readonly bindings = new Map<string, Binding>();
  /** The scope that takes this one's `var` declarations. */
  readonly body: Scope;

  constructor(
    readonly parent: Scope | undefined,
    /** The function, static block or namespace of which this is the body. */
    readonly owner?: Node,
  ) {
    this.body = parent === undefined || owner !== undefined ? this : parent.body;
  }

  declare(name: string, origin?: Origin): void {
    // A `var` with a parameter's name starts with that parameter's value.
    const isParameter = this.owner !== undefined && this.parent?.bindings.has(name) === true;
    this.bindings.set(name, { origin: isParameter || this.bindings.has(name) ? undefined : origin });
  }

  find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.parent?.find(name);
  }
}

export class Scopes {
  /** Every call and every `for...of`, outer ones first. */
  readonly sites: (ESTree.CallExpression | ESTree.ForOfStatement)[] = [];
  /** A direct `eval` or a `with` can change what any name means. */
  isDynamic = false;
  private readonly top = new Scope(undefined);
  private readonly scopeOf = new Map<Node, Scope>();
  private readonly returns = new Map<Node, (Node | null)[]>();
  private readonly assignments: { name: string; scope: Scope }[] = [];
  private readonly isModule: boolean;

  constructor(program: ESTree.Program) {
    this.isModule = program.body.some(({ type }) => /^(Import|Export)/.test(type));
    this.visitChildren(program, this.top);
    for (const { name, scope } of this.assignments) {
      const binding = scope.find(name);
      if (binding !== undefined) binding.origin = undefined;
    }
  }

  /** `undefined` for a global. */
  bindingOf(identifier: Node & { name: string }): Binding | undefined {
    return this.scopeOf.get(identifier)?.find(identifier.name);
  }

  topBinding(name: string): Binding | undefined {
    return this.top.find(name);
  }

  /** What each `return` of a function gives. */
  returnsOf(node: FunctionNode): readonly (Node | null)[] {
    return this.returns.get(node) ?? [];
  }

  private visitChildren(node: Node, scope: Scope): void {
    for (const child of childrenOf(node)) this.visit(child, scope);
  }

  private visit(node: Node, scope: Scope): void {
    this.note(node, scope);
    switch (node.type) {
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.visitFunction(node, scope);
      case 'SwitchStatement': {
        this.visit(node.discriminant, scope);
        const inner = new Scope(scope);
        return node.cases.forEach((each) => this.visit(each, inner));
      }
      case 'CatchClause':
        return this.visitChildren(node, scopeDeclaring(scope, [node.param]));
      case 'ClassExpression':
        return this.visitChildren(node, scopeDeclaring(scope, [node.id]));
      case 'BlockStatement':
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
        return this.visitChildren(node, new Scope(scope));
      case 'StaticBlock':
      case 'TSModuleBlock':
        return this.visitChildren(node, new Scope(scopeDeclaring(scope, []), node));
      default:
        return this.visitChildren(node, scope);
    }
  }

  private visitFunction(node: FunctionNode, outer: Scope): void {
    const named = node.type === 'FunctionExpression' ? scopeDeclaring(outer, [node.id]) : outer;
    // Parameters have a scope of their own: their defaults cannot see the body's variables.
    const parameters = scopeDeclaring(named, node.params);
    for (const parameter of node.params) this.visit(parameter, parameters);
    const body = new Scope(parameters, node);
    if (node.body?.type === 'BlockStatement') {
      this.returns.set(node, []);
      this.visitChildren(node.body, body);
    } else if (node.body) {
      this.returns.set(node, [node.body]);
      this.visit(node.body, body);
    }
  }

  /** Records what `node` itself declares, assigns or uses. */
  private note(node: Node, scope: Scope): void {
    switch (node.type) {
      case 'Identifier':
        this.scopeOf.set(node, scope);
        break;
      case 'ImportDeclaration':
        for (const each of node.specifiers) {
          const imported = each.type === 'ImportSpecifier' ? nameOf(each.imported) : undefined;
          const path = each.type === 'ImportNamespaceSpecifier' ? [] : [imported ?? 'default'];
          scope.declare(each.local.name, { specifier: node.source.value, path });
        }
        break;
      case 'VariableDeclaration':
        for (const { id, init } of node.declarations) {
          for (const { name, path } of targetsOf(id)) {
            (node.kind === 'var' ? scope.body : scope).declare(name, init && path ? { value: init, path } : undefined);
          }
        }
        break;
      case 'FunctionDeclaration':
        if (!node.id) break;
        scope.declare(node.id.name, { value: node, path: [] });
        // Outside strict mode, a function in a block is also assigned to a `var` of its name.
        if (!this.isModule && scope !== scope.body) scope.body.declare(node.id.name);
        break;
      case 'ClassDeclaration':
      case 'TSEnumDeclaration':
      case 'TSModuleDeclaration':
        for (const { name } of targetsOf(node.id)) scope.declare(name);
        break;
      case 'AssignmentExpression':
      case 'ForInStatement':
        this.noteAssignment(node.left, scope);
        break;
      case 'UpdateExpression':
        this.noteAssignment(node.argument, scope);
        break;
      case 'ForOfStatement':
        this.noteAssignment(node.left, scope);
        this.sites.push(node);
        break;
      case 'CallExpression':
        this.isDynamic ||= nameOf(node.callee) === 'eval';
        this.sites.push(node);
        break;
      case 'WithStatement':
        this.isDynamic = true;
        break;
      case 'ReturnStatement':
        if (scope.body.owner) this.returns.get(scope.body.owner)?.push(node.argument);
        break;
    }
  }

  private noteAssignment(pattern: Node, scope: Scope): void {
    for (const { name } of targetsOf(pattern)) this.assignments.push({ name, scope });
  }
}

function scopeDeclaring(parent: Scope, patterns: readonly (Node | null)[]): Scope {
  const scope = new Scope(parent);
  for (const { name } of patterns.flatMap(targetsOf)) scope.declare(name);
  return scope;
}
