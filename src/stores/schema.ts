// The types of a component's declaration.
import type { ElementArrays, ElementType } from '../heap/element-types.js';
import type { FieldType } from './fields/field.js';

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

export interface ComponentOptions<Fields extends Schema = Schema> {
  /** Pool this many rows, indexed by `rowOf(component, eid)`. Without it, columns are indexed by entity. */
  readonly capacity?: number;
  /** What numeric fields hold when the component is added. Default 0. */
  readonly defaults?: { readonly [Name in keyof Fields as Fields[Name] extends ElementType ? Name : never]?: number };
  /** With `'frame'` the component is an event: `endFrame` takes it off every entity. */
  readonly lifetime?: 'frame';
  /** With `false`, snapshots and checksums leave the values out. Who has the component is still rolled back. */
  readonly snapshot?: boolean;
}
