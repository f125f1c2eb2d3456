// Plain data of any shape, written and read: keys, and the columns of plain components that are not all numbers.
import type { ElementArray } from '../../containers/base/elements.js';
import { MAX_SMALL_INTEGER } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { elementOf, isPlainObject } from '../kinds/plain-columns.js';
import type { ByteReader } from './byte-reader.js';
import type { ByteWriter } from './byte-writer.js';
import { ELEMENTS, MAX_DEPTH, RECENT_TEXTS, VALUE } from './codes.js';

const CONSTANTS: readonly unknown[] = [undefined, null, false, true];

/** The texts last written in full, which a value can name in one byte. A file has one such table throughout. */
class RecentTexts {
  readonly slots = Array.from({ length: RECENT_TEXTS }, () => '');
  private next = 0;

  clear(): void {
    this.slots.fill('');
    this.next = 0;
  }

  add(text: string): string {
    this.slots[this.next] = text;
    this.next = (this.next + 1) % RECENT_TEXTS;
    return text;
  }
}

export function cannotTravel(field: string, what: string): UsageError {
  return new UsageError(
    `serialize: ${field} holds ${what}, which cannot travel. Give it a keyOf in \`keys\`, or list it in \`omit\`.`,
  );
}

export class ValueWriter {
  readonly recent = new RecentTexts();
  private readonly index = new Int32Array(1);

  constructor(private readonly out: ByteWriter) {}

  /** `field` is for errors. */
  write(field: string, value: unknown, depth = 0): void {
    const { out } = this;
    if (typeof value === 'number') this.writeNumber(value);
    else if (typeof value === 'string') this.writeText(value);
    else if (CONSTANTS.includes(value)) out.byte(CONSTANTS.indexOf(value));
    else if (typeof value === 'bigint') {
      out.byte(VALUE.bigint);
      out.text(String(value));
    } else if (depth === MAX_DEPTH) throw cannotTravel(field, `data that is circular, or nests over ${depth} deep`);
    else if (Array.isArray(value)) {
      out.byte(VALUE.array);
      out.natural(value.length);
      for (let index = 0; index < value.length; index++) this.write(field, value[index], depth + 1);
    } else if (isPlainObject(value)) this.writeObject(field, value, depth);
    else this.writeTypedArray(field, value);
  }

  private writeNumber(value: number): void {
    const { out } = this;
    const isNatural = (value & MAX_SMALL_INTEGER) === value && !Object.is(value, -0);
    out.byte(isNatural ? VALUE.natural : VALUE.number);
    if (isNatural) return out.natural(value | 0);
    const at = out.take(8);
    if (at >= 0) out.view.setFloat64(at, value, true);
  }

  private writeText(text: string): void {
    const slot = this.recent.slots.indexOf(text);
    if (slot >= 0) return this.out.byte(VALUE.firstRecent + slot);
    this.out.byte(VALUE.text);
    this.out.text(this.recent.add(text));
  }

  private writeObject(field: string, object: Record<string, unknown>, depth: number): void {
    let count = 0;
    for (const _ in object) count++;
    this.out.byte(VALUE.object);
    this.out.natural(count);
    for (const key in object) {
      this.writeText(key);
      this.write(field, object[key], depth + 1);
    }
  }

  private writeTypedArray(field: string, value: unknown): void {
    const { out, index } = this;
    const element = elementOf(value);
    if (element === undefined) {
      throw cannotTravel(field, typeof value === 'object' ? `a ${value?.constructor?.name}` : `a ${typeof value}`);
    }
    const array = value as ElementArray;
    out.byte(VALUE.typedArray);
    out.byte(ELEMENTS.indexOf(element));
    out.natural(array.length);
    for (index[0] = 0; index[0] < array.length; index[0]++) out.gather(array, element, index, 0, 1);
  }
}

export class ValueReader {
  private readonly recent = new RecentTexts();

  constructor(private readonly source: ByteReader) {}

  read(depth = 0): unknown {
    const { source } = this;
    const code = source.byte();
    if (code < CONSTANTS.length) return CONSTANTS[code];
    if (code >= VALUE.firstRecent) return this.recent.slots[code - VALUE.firstRecent];
    if (code === VALUE.natural) return source.natural();
    if (code === VALUE.number) return source.view.getFloat64(source.take(8), true);
    if (code === VALUE.text) return this.recent.add(source.text());
    if (code === VALUE.bigint) return this.readBigInt();
    if (depth === MAX_DEPTH) throw source.malformed('a value nests too deep');
    if (code === VALUE.array) return source.many(source.natural(), () => this.read(depth + 1));
    // `fromEntries` makes even `__proto__` a property like any other.
    if (code === VALUE.object) return Object.fromEntries(source.many(source.natural(), () => this.readEntry(depth)));
    if (code === VALUE.typedArray) return source.numbers(source.element(), source.natural());
    throw source.malformed(`there is no kind of value number ${code}`);
  }

  private readBigInt(): bigint {
    const digits = this.source.text();
    try {
      if (/^-?\d+$/.test(digits)) return BigInt(digits);
    } catch {
      // It is longer than this engine allows.
    }
    throw this.source.malformed('a bigint is not a number');
  }

  private readEntry(depth: number): [string, unknown] {
    const key = this.read(depth + 1);
    if (typeof key !== 'string') throw this.source.malformed("a property's name is not a text");
    return [key, this.read(depth + 1)];
  }
}
