// Tells the columns of pooled stores from the rest, so that what reads columns by entity can refuse them.

/** A column is a bare typed array, and a property added to it would slow every loop that it passes through. */
const names = new WeakMap<object, string>();

/** Notes that `column` is indexed by row. `name` is what errors call it, as in `Boss.x`. */
export function markPooledColumn(column: object, name: string): void {
  names.set(column, name);
}

/** The name of a column that is indexed by row, or `undefined` for any other. */
export function pooledColumnName(column: object): string | undefined {
  return names.get(column);
}
