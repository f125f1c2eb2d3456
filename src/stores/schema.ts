// The types of a component's declaration.
import type { ElementArrays, ElementType } from '../heap/element-types.js';
import type { BoolColumn } from './fields/bool.js';
import type { FieldType } from './fields/field.js';
import type { FixedArrayField } from './fields/fixed-array.js';

/** A component's fields by name. */
export type Schema = Readonly<Record<string, ElementType | FieldType<unknown>>>;

/** A declared component: a typed array for each numeric field, and an object with calls for each other field. */
export type Component<Fields extends Schema = Record<never, never>> = {
  readonly [Name in keyof Fields]: Fields[Name] extends ElementType<infer Element>
    ? ElementArrays[Element]
    : Fields[Name] extends FieldType<infer Access>
      ? Access
      : never;
};

/** The plain data that sets a field, given what `Component.field` is. A `pooled` field takes none. */
type ValueOf<Access> = Access extends BoolColumn
  ? boolean | 0 | 1
  : Access extends ArrayBufferView
    ? number
    : Access extends { toArray(eid: number): number[] }
      ? ArrayLike<number>
      : Access extends { get(eid: number): infer Value; set: unknown }
        ? Value
        : never;

/** Values for some of a component's fields: numbers, booleans, arrays, text, handles, entities and objects. */
export type ComponentValues<Declared> = { readonly [Name in keyof Declared]?: ValueOf<Declared[Name]> };

export interface ComponentOptions<Fields extends Schema = Schema> {
  /** Pool this many rows, indexed by `rowOf(component, eid)`. Without it, columns are indexed by entity. */
  readonly capacity?: number;
  /** What numbers, `bool` and `fixedArray` fields hold when the component is added. Default 0. */
  readonly defaults?: {
    readonly [Name in keyof Fields as Fields[Name] extends ElementType ? Name : never]?: number;
  } & {
    readonly [
      Name in keyof Fields as Fields[Name] extends FieldType<BoolColumn | FixedArrayField> ? Name : never
    ]?: ValueOf<Component<Fields>[Name]>;
  };
  /** With `'frame'` the component is an event: `endFrame` takes it off every entity. */
  readonly lifetime?: 'frame';
  /** With `false`, snapshots and checksums leave the values out. Who has the component is still rolled back. */
  readonly snapshot?: boolean;
  /** With `true` it is one player's alone: snapshots and checksums leave out who has it as well. */
  readonly local?: boolean;
  /** With `false`, adding it leaves numbers and `bool` fields as they were, as the receiver of bitECS's diffs needs. */
  readonly clean?: boolean;
}
