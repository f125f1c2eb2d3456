// What the parts of the writer share while a save is being written.
import { UsageError } from '../../heap/errors.js';
import type { RelationRecord } from '../../world/components/relation-record.js';
import { ByteWriter } from '../format/byte-writer.js';
import { LABEL } from '../format/codes.js';
import { cannotTravel, ValueWriter } from '../format/values.js';
import type { SaveHost } from '../host.js';
import { keysFor, NO_OPTIONS, type SaveKeys, type SaveOptions } from '../options.js';

/** In place of an index in the file. */
export const UNNAMED = -1;
export const LEFT_OUT = -2;

export class Writing {
  readonly out = new ByteWriter();
  readonly values = new ValueWriter(this.out);
  options: SaveOptions = NO_OPTIONS;
  /** Room for every id. */
  readonly eids: Int32Array;
  /** By a record's id, and by a relation's: its index in the file. */
  readonly componentIndices: number[] = [];
  readonly relationIndices: number[] = [];
  readonly relationNames: string[] = [];

  constructor(readonly host: SaveHost) {
    this.eids = new Int32Array(host.layout.budgets.entities + 1);
  }

  /** `undefined` and `null` need no key. */
  writeKey(field: string, value: unknown, keys: SaveKeys | undefined): void {
    if (value === undefined || value === null) return this.values.write(field, value);
    if (keys?.keyOf === undefined) throw cannotTravel(field, 'a JS value');
    const key = keys.keyOf(value);
    if (key === undefined || key === null) throw new UsageError(`serialize: the keyOf of ${field} returned ${key}.`);
    this.values.write(field, key);
  }

  /** A target that is not an entity. */
  writeLabel(relation: RelationRecord, target: number): void {
    const name = this.relationNames[relation.id];
    const label = this.host.state.edges.valueAt(target);
    this.out.byte(typeof label === 'string' ? LABEL.text : LABEL.key);
    if (typeof label === 'string') this.values.write(name, label);
    else this.writeKey(name, label, keysFor(this.options, name));
  }
}

export function unnamed(what: string, option: string): UsageError {
  return new UsageError(
    `serialize: ${what} has no name. Give it one in \`${option}\`, or leave it out with \`omit\` or \`omitUnnamed\`.`,
  );
}

export function describePlain(component: object): string {
  if (Array.isArray(component) || ArrayBuffer.isView(component)) return 'a plain component that is an array';
  const keys = Object.keys(component);
  return keys.length === 0 ? 'a plain tag' : `the plain component { ${keys.join(', ')} }`;
}
