// A field's value as one short line.

const MOST_ITEMS = 16;
const MOST_CHARACTERS = 200;
const DEEPEST = 2;
/** What an `f32` holds, so that 0.1 does not read 0.10000000149. */
const DIGITS = 6;

function listText(count: number, textAt: (index: number) => string): string {
  const texts = Array.from({ length: Math.min(count, MOST_ITEMS) }, (_, index) => textAt(index));
  return [...texts, ...(count > MOST_ITEMS ? [`… ${count - MOST_ITEMS} more`] : [])].join(', ');
}

/** An instance of a class shows only its name. It may be a whole scene, and its getters are not ours to call. */
export function valueText(value: unknown, depth = 0): string {
  if (typeof value === 'number') return String(Number.isInteger(value) ? value : Number(value.toPrecision(DIGITS)));
  if (typeof value === 'string')
    return `"${value.slice(0, MOST_CHARACTERS)}${value.length > MOST_CHARACTERS ? '…' : ''}"`;
  if (typeof value === 'function') return 'function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value)) {
    const items = value as ArrayLike<unknown>;
    return `[${depth < DEEPEST ? listText(items.length, (index) => valueText(items[index], depth + 1)) : '…'}]`;
  }
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype !== null && prototype !== Object.prototype) return prototype.constructor?.name || 'object';
  const entries = Object.entries(Object.getOwnPropertyDescriptors(value));
  const entryText = (index: number): string => {
    const [key, descriptor] = entries[index];
    return `${key}: ${'value' in descriptor ? valueText(descriptor.value, depth + 1) : '…'}`;
  };
  return `{${depth < DEEPEST ? listText(entries.length, entryText) : '…'}}`;
}
