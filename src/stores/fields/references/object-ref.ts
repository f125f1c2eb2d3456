// The kind of field that holds any JS value.
import type { Checksum } from '../../checksum.js';
import type { Field, FieldImage, FieldSite, FieldType } from '../field.js';

/** Any JS object for each entity, let go of when the component goes. Both calls are O(1). */
export interface ObjectField<Value> {
  /** The object, or `undefined` until one has been set. */
  get(eid: number): Value | undefined;
  set(eid: number, value: Value | undefined): void;
}

const emptyColumn = (length: number): unknown[] => Array.from({ length }, () => undefined);

/** A saved column. It keeps its objects from the collector, and knows nothing of their insides. */
class ObjectImage implements FieldImage {
  private readonly saved: unknown[] = [];
  private rowCount = 0;

  constructor(private readonly values: unknown[]) {}

  reserve(rowCount: number): number {
    const { saved, values } = this;
    const { length } = saved;
    if (rowCount > length)
      while (saved.length < Math.min(values.length, rowCount + (rowCount >> 2) + 64)) saved.push(undefined);
    return (saved.length - length) * 8;
  }

  save(rowCount: number): void {
    const { saved, values } = this;
    for (let row = Math.max(rowCount, this.rowCount) - 1; row >= 0; row--) saved[row] = values[row];
    this.rowCount = rowCount;
  }

  restore(rowCount: number): void {
    const { saved, values } = this;
    for (let row = Math.max(rowCount, this.rowCount) - 1; row >= 0; row--)
      values[row] = row < saved.length ? saved[row] : undefined;
  }

  dispose(): void {
    this.saved.fill(undefined);
  }
}

class ObjectRows<Value> implements Field<ObjectField<Value>> {
  readonly access: ObjectField<Value>;
  private readonly values: unknown[];

  constructor(site: FieldSite) {
    this.values = emptyColumn(site.rowCount);
    this.access = new ObjectAccess(this.values, site.rows);
  }

  /** A released row is already empty. */
  initialize(): void {}

  release(row: number): void {
    this.values[row] = undefined;
  }

  /** Only whether there is one: the insides of JS objects are not part of the world's state. */
  hash(row: number, checksum: Checksum): void {
    checksum.add(this.values[row] === undefined ? 0 : 1);
  }

  show(row: number): unknown {
    return this.values[row];
  }

  check(): void {}

  write(row: number, value: unknown): void {
    this.values[row] = value;
  }

  copy(row: number, source: this, sourceRow: number): void {
    this.values[row] = source.values[sourceRow];
  }

  createImage(): FieldImage {
    return new ObjectImage(this.values);
  }
}

class ObjectAccess<Value> implements ObjectField<Value> {
  constructor(
    private readonly values: unknown[],
    private readonly rows: FieldSite['rows'],
  ) {}

  get(eid: number): Value | undefined {
    return this.values[this.rows.rowOf(eid)] as Value | undefined;
  }

  set(eid: number, value: Value | undefined): void {
    this.values[this.rows.rowOf(eid)] = value;
  }
}

/** The field type of a reference to any JS object, as in `objectRef<Mesh>()`. It calls no disposer: `handle` does. */
export function objectRef<Value = unknown>(): FieldType<ObjectField<Value>> {
  return { label: 'objectRef()', bind: (site: FieldSite) => new ObjectRows<Value>(site) };
}
