// Finding the columns of a component that no memory declared, or of a pair's store.
import { f32, f64, i16, i32, i8, u16, u32, u8, type ElementType } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';

/** An array or a typed array, indexed by entity. */
export interface PlainColumn {
  readonly length: number;
  [eid: number]: unknown;
}

export interface ColumnVisitor {
  isOmitted(name: string, member: unknown): boolean;
  /** `name` is as in `Body.size.x`, and `key` as in `size.x`. */
  visit(name: string, key: string, column: PlainColumn): void;
}

const MAX_GROUP_DEPTH = 4;

/** By tag and not by class, so that an array from another realm is known too. */
const ELEMENTS_BY_TAG: Readonly<Record<string, ElementType | undefined>> = {
  Int8Array: i8,
  Uint8Array: u8,
  Uint8ClampedArray: u8,
  Int16Array: i16,
  Uint16Array: u16,
  Int32Array: i32,
  Uint32Array: u32,
  Float32Array: f32,
  Float64Array: f64,
};

export function tagOf(value: unknown): string | undefined {
  return (value as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag];
}

/** For a typed array of one of the eight types. */
export function elementOf(value: unknown): ElementType | undefined {
  return ArrayBuffer.isView(value) ? ELEMENTS_BY_TAG[tagOf(value) as string] : undefined;
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isColumn(value: unknown): value is PlainColumn {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && tagOf(value) !== 'DataView');
}

/** It keeps the names that it has joined, so that walking the same component again makes no garbage. */
export class ColumnWalker {
  private readonly joined = new Map<string, Map<string, string>>();
  /** The first `depth` lead to the column that is being visited. */
  private readonly path: string[] = [];
  private depth = 0;

  constructor(private readonly caller: string) {}

  /** A component that is itself a column has one, called `value`. Members that are not objects are constants. */
  walk(name: string, component: object, visitor: ColumnVisitor): void {
    this.depth = 0;
    if (isColumn(component)) {
      if (!visitor.isOmitted(this.join(name, 'value'), component))
        visitor.visit(this.join(name, 'value'), 'value', component);
    } else if (tagOf(component) === 'Map' || tagOf(component) === 'Set') throw this.notColumn(name);
    else this.walkGroup(name, '', component, visitor);
  }

  /** What lies in another component where the column that is being visited does. */
  follow(component: unknown): unknown {
    let member = component;
    for (let at = 0; at < this.depth; at++) member = (member as Record<string, unknown> | undefined)?.[this.path[at]];
    return member;
  }

  private walkGroup(groupName: string, groupKey: string, group: object, visitor: ColumnVisitor): void {
    const depth = this.depth++;
    for (const step in group) {
      const member: unknown = group[step as keyof object];
      const name = this.join(groupName, step);
      if (typeof member !== 'object' || member === null || visitor.isOmitted(name, member)) continue;
      const key = depth === 0 ? step : this.join(groupKey, step);
      this.path[depth] = step;
      if (isColumn(member)) visitor.visit(name, key, member);
      else if (isPlainObject(member) && depth < MAX_GROUP_DEPTH) this.walkGroup(name, key, member, visitor);
      else throw this.notColumn(name);
    }
    this.depth = depth;
  }

  private join(outer: string, inner: string): string {
    let names = this.joined.get(outer);
    if (names === undefined) this.joined.set(outer, (names = new Map()));
    let name = names.get(inner);
    if (name === undefined) names.set(inner, (name = `${outer}.${inner}`));
    return name;
  }

  private notColumn(name: string): UsageError {
    return new UsageError(`${this.caller}: ${name} is not an array by entity, and cannot travel. List it in \`omit\`.`);
  }
}
