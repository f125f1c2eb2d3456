// The kind of field that refers to an entity.
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import type { Checksum } from '../checksum.js';
import type { Field, FieldSite, FieldType } from './field.js';

/** A reference to another entity that does not outlive it. Both calls are O(1). */
export interface EntityRefField {
  /** The entity referred to; 0 if none is set, or once it has been removed, even if its id is in use again. */
  get(eid: number): number;
  /** Refers to a live entity, or to none with 0. Anything else is a `UsageError`. */
  set(eid: number, target: number): void;
}

/** A row is two words: the target's id, and the birth stamp that it had when it was set. */
class EntityRefRows implements Field<EntityRefField> {
  readonly access: EntityRefField;
  private readonly words: Int32Array;

  constructor(private readonly site: FieldSite) {
    const start = site.reserveColumn(8) >> 2;
    this.words = site.heap.i32.subarray(start, start + site.rowCount * 2);
    this.access = new EntityRefAccess(this, site.rows);
  }

  read(row: number): number {
    const target = this.words[row * 2];
    return this.site.births[target] === this.words[row * 2 + 1] ? target : 0;
  }

  write(row: number, target: number): void {
    const birth = this.site.births[target];
    if (target !== 0 && !(birth > 0)) {
      throw new UsageError(`${this.site.name} cannot refer to ${describeValue(target)}: there is no such entity.`);
    }
    this.words[row * 2] = target;
    this.words[row * 2 + 1] = birth;
  }

  initialize(row: number): void {
    this.write(row, 0);
  }

  release(): void {}

  hash(row: number, checksum: Checksum): void {
    checksum.add(this.read(row));
  }
}

class EntityRefAccess implements EntityRefField {
  constructor(
    private readonly field: EntityRefRows,
    private readonly rows: FieldSite['rows'],
  ) {}

  get(eid: number): number {
    return this.field.read(this.rows.rowOf(eid));
  }

  set(eid: number, target: number): void {
    this.field.write(this.rows.rowOf(eid), target);
  }
}

/** The field type of a safe reference to an entity of the same world. */
export const entityRef: FieldType<EntityRefField> = { bind: (site: FieldSite) => new EntityRefRows(site) };
