// Writing one value for each of a list of ids.

/**
 * Sets `table[base + id]` for each of `ids` from `start` up to `end`.
 *
 * V8 in Node 20 checks an array's kind, and loads its length and address, in each turn of a loop, which costs more than
 * the access. So this and the other passes over a batch take four ids in a turn.
 */
export function scatter(
  table: Int32Array,
  base: number,
  value: number,
  ids: Int32Array,
  start: number,
  end: number,
): void {
  // `| 0` here spares a check of each in every turn.
  const offset = base | 0;
  const bits = value | 0;
  let at = start | 0;
  for (const last = (end - 3) | 0; at < last; at += 4) {
    table[(offset + ids[at]) | 0] = bits;
    table[(offset + ids[at + 1]) | 0] = bits;
    table[(offset + ids[at + 2]) | 0] = bits;
    table[(offset + ids[at + 3]) | 0] = bits;
  }
  for (; at < end; at++) table[base + ids[at]] = value;
}
