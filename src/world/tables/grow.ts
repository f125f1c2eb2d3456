// Lengthening a table.

/** `table` if it has `length` entries already, or else a longer copy. */
export function grown(table: Int32Array, length: number): Int32Array {
  if (table.length >= length) return table;
  const longer = new Int32Array(length);
  longer.set(table);
  return longer;
}
