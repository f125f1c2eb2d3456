// What a save needs to know of each field of a declared component.
import type { HandleTable } from '../../handles/handle-table.js';
import { isElementType, u8, type ElementType } from '../../heap/element-types.js';
import type { FieldValues } from '../../stores/fields/field.js';
import type { Store } from '../../stores/store.js';
import { ELEMENTS, type ColumnKind } from '../format/codes.js';

/** By the name of a field's type: the kind of column that it is stored as. */
const COLUMN_KINDS = {
  number: 'number',
  bool: 'bool',
  fixedArray: 'array',
  smallVector: 'list',
  staticVector: 'list',
  fixedString: 'text',
  smallString: 'text',
  entityRef: 'entity',
  handle: 'key',
  objectRef: 'key',
  pooled: 'key',
} as const satisfies Record<string, ColumnKind>;

export interface StoreField {
  /** As in `Position.x`, and as in `x`. */
  readonly name: string;
  readonly key: string;
  /** As a schema writes it. */
  readonly label: string;
  readonly type: keyof typeof COLUMN_KINDS;
  readonly kind: ColumnKind;
  readonly element: ElementType;
  /** How many elements or bytes of text a row holds. */
  readonly size: number;
  readonly spills: boolean;
  readonly table: HandleTable<unknown> | undefined;
  readonly values: FieldValues;
}

const KNOWN = new WeakMap<Store, readonly StoreField[]>();

function describeFields(store: Store): StoreField[] {
  return store.keys.map((key, index) => {
    const declared = store.schema[key];
    const label = isElementType(declared) ? declared.name : declared.label;
    const [first, ...parameters] = label.split(/[(), ]+/);
    const type = isElementType(declared) ? 'number' : (first as StoreField['type']);
    return {
      name: `${store.name}.${key}`,
      key,
      label,
      type,
      kind: COLUMN_KINDS[type],
      element: ELEMENTS.find(({ name }) => name === first || name === parameters[0]) ?? u8,
      size: Number(parameters.at(-2) ?? 1) | 0,
      spills: type === 'smallVector' || type === 'smallString',
      table: type === 'handle' ? (declared as { source?: HandleTable<unknown> }).source : undefined,
      values: store.values[index],
    };
  });
}

export function fieldsOf(store: Store): readonly StoreField[] {
  if (!KNOWN.has(store)) KNOWN.set(store, describeFields(store));
  return KNOWN.get(store) as readonly StoreField[];
}
