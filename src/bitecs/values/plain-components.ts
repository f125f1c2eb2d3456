// The values of a component that no memory declared: columns, perhaps in groups, or itself one column.

interface Column {
  [eid: number]: unknown;
}

/** Groups nest no deeper than this, so that one that leads back to itself ends. */
const MAX_DEPTH = 4;

const isColumn = (value: unknown): value is Column => Array.isArray(value) || ArrayBuffer.isView(value);

const isPlainObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

export function showPlain(component: object, eid: number, depth = 0): Record<string, unknown> {
  if (isColumn(component)) {
    const value = component[eid];
    return isPlainObject(value) ? { ...value } : { value };
  }
  const entries = Object.entries(component).flatMap(([key, member]: [string, unknown]) => {
    if (isColumn(member)) return [[key, member[eid]] as const];
    return isPlainObject(member) && depth < MAX_DEPTH ? [[key, showPlain(member, eid, depth + 1)] as const] : [];
  });
  return Object.fromEntries(entries);
}

/** Gives `eid` the values of `sourceEid`. An array or a plain object among them is copied, shallowly. */
export function copyPlain(component: unknown, eid: number, sourceEid: number, depth = 0): void {
  if (Array.isArray(component)) copyEntry(component, eid, sourceEid);
  else if (isTypedArray(component)) component.copyWithin(eid, sourceEid, sourceEid + 1);
  else if (depth === 0 || (isPlainObject(component) && depth <= MAX_DEPTH)) {
    for (const key in component as object)
      copyPlain((component as Record<string, unknown>)[key], eid, sourceEid, depth + 1);
  }
}

function isTypedArray(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && !(value instanceof DataView);
}

function copyEntry(column: unknown[], eid: number, sourceEid: number): void {
  if (typeof column[sourceEid] !== 'object') {
    if (sourceEid in column || eid in column) column[eid] = column[sourceEid];
    return;
  }
  const value = column[sourceEid];
  const old = column[eid];
  // Games make views of one buffer ahead, one for each entity.
  if (isTypedArray(value) && isTypedArray(old) && old.length === value.length) old.set(value);
  else if (isTypedArray(value) || Array.isArray(value)) column[eid] = value.slice();
  else column[eid] = isPlainObject(value) ? { ...value } : value;
}
