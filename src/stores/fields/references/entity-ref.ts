// The kind of field that refers to an entity.
import { describeValue } from '../../../heap/arguments.js';
import { UsageError } from '../../../heap/errors.js';
import type { Checksum } from '../../checksum.js';
import type { Field, FieldSite, FieldType } from '../field.js';
import { copyBytes } from '../numeric.js';

/** A reference to another entity that does not outlive it. Both calls are O(1). */
export interface EntityRefField {
  /** The entity referred to; 0 if none is set, or once it has been removed, even if its id is in use again. */
  get(eid: number): number;
  /** Refers to a live entity, or to none with 0. Anything else is a `UsageError`. */
  set(eid: number, target: number): void;
}

/** A target that a template keeps, and that may be removed before the template is used. */
interface KeptTarget {
  readonly target: number;
  readonly birth: number;
}

/** A row is two words: the target's id, and the birth stamp that it had when it was set. */
class EntityRefRows implements Field<EntityRefField> {
  readonly access: EntityRefField;
  private readonly words: Int32Array;
  private readonly address: number;

  constructor(private readonly site: FieldSite) {
    this.address = site.reserveColumn(8);
    const start = this.address >> 2;
    this.words = site.heap.i32.subarray(start, start + site.rowCount * 2);
    this.access = new EntityRefAccess(this, site.rows);
  }

  show(row: number): number {
    const target = this.words[row * 2];
    return this.site.births[target] === this.words[row * 2 + 1] ? target : 0;
  }

  check(target: unknown): void {
    if (target === 0 || (typeof target === 'number' && this.site.births[target] > 0)) return;
    throw new UsageError(`${this.site.name} cannot refer to ${describeValue(target)}: there is no such entity.`);
  }

  keep(target: number): KeptTarget {
    return { target, birth: this.site.births[target] };
  }

  write(row: number, value: number | KeptTarget): void {
    const isKept = typeof value !== 'number';
    this.words[row * 2] = isKept ? value.target : value;
    this.words[row * 2 + 1] = isKept ? value.birth : this.site.births[value];
  }

  copy(row: number, source: this, sourceRow: number): void {
    copyBytes(this.site.heap, this.address + row * 8, source.address + sourceRow * 8, 8);
  }

  initialize(row: number): void {
    this.write(row, 0);
  }

  release(): void {}

  hash(row: number, checksum: Checksum): void {
    checksum.add(this.show(row));
  }
}

class EntityRefAccess implements EntityRefField {
  constructor(
    private readonly field: EntityRefRows,
    private readonly rows: FieldSite['rows'],
  ) {}

  get(eid: number): number {
    return this.field.show(this.rows.rowOf(eid));
  }

  set(eid: number, target: number): void {
    const row = this.rows.rowOf(eid);
    this.field.check(target);
    this.field.write(row, target);
  }
}

/** The field type of a safe reference to an entity of the same world. */
export const entityRef: FieldType<EntityRefField> = {
  label: 'entityRef',
  bind: (site: FieldSite) => new EntityRefRows(site),
};
