// bitECS's CommonJS and ES builds each have a `Prefab` of their own, and one program may use both.

/** Those that have been loaded. This file imports no bitECS, so the two builds of this package share it. */
export const PREFAB_TAGS = new Set<unknown>();
