// Small questions about a syntax tree, as the bundler's parser gives it.
import type { ESTree } from 'vite';

export type Node = ESTree.Node;

export type FunctionNode = ESTree.Function | ESTree.ArrowFunctionExpression;

const isNode = (value: unknown): value is Node => typeof (value as Partial<Node> | null)?.type === 'string';

export function childrenOf(node: Node): Node[] {
  return Object.values(node).flat().filter(isNode);
}

/** The expression inside any parentheses and TypeScript assertions. */
export function unwrap(node: Node): Node {
  switch (node.type) {
    case 'ParenthesizedExpression':
    case 'TSAsExpression':
    case 'TSNonNullExpression':
    case 'TSSatisfiesExpression':
    case 'TSTypeAssertion':
      return unwrap(node.expression);
    default:
      return node;
  }
}

export function textOf(node: Node | undefined): string | undefined {
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** The name of a property, an import or an export, unless it is only known as the program runs. */
export function nameOf(key: Node, isComputed = false): string | undefined {
  return key.type === 'Identifier' && !isComputed ? key.name : textOf(key);
}

/** Whether `name` is written anywhere in `node`, in whatever role. */
export function mentions(node: Node, name: string): boolean {
  return node.type === 'Identifier' ? node.name === name : childrenOf(node).some((child) => mentions(child, name));
}

/** A variable that a pattern sets. */
export interface Target {
  readonly name: string;
  /** The properties that lead to its value, or `undefined` where it takes a default, a rest or an array's element. */
  readonly path: readonly string[] | undefined;
}

/** The variables that a declaration, a parameter or the left side of an assignment sets. */
export function targetsOf(pattern: Node | null): Target[] {
  const opaque = (inner: Node | null) => targetsOf(inner).map(({ name }) => ({ name, path: undefined }));
  const node = pattern && unwrap(pattern);
  switch (node?.type) {
    case 'Identifier':
      return [{ name: node.name, path: [] }];
    case 'ObjectPattern':
      return node.properties.flatMap(targetsOf);
    case 'Property': {
      const key = nameOf(node.key, node.computed);
      if (key === undefined) return opaque(node.value);
      return targetsOf(node.value).map(({ name, path }) => ({ name, path: path && [key, ...path] }));
    }
    case 'ArrayPattern':
      return node.elements.flatMap(opaque);
    case 'AssignmentPattern':
      return opaque(node.left);
    case 'RestElement':
      return opaque(node.argument);
    case 'TSParameterProperty':
      return opaque(node.parameter);
    default:
      return [];
  }
}
