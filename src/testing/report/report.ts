// What `findGarbage` returns and `stillheap garbage --json` prints.

/** Something in a function's source that is known to allocate, and that fits what was measured there. */
export interface GarbageCause {
  /** The site's own, unless a minifier has moved code there from another. */
  readonly file: string;
  readonly line: number;
  readonly what: string;
  readonly cure: string;
}

/** A function that allocates, with the built-ins that it calls. */
export interface GarbageSite {
  readonly name: string;
  /** Through source maps, where there are any. */
  readonly file: string;
  /** Where the function starts. Lines and columns count from 1. */
  readonly line: number;
  readonly column: number;
  /** For one call. */
  readonly bytes: number;
  /** The package that it is in. Absent for the game's own code. */
  readonly dependency?: string;
  /** For a dependency: the game's function that led to most of these bytes. */
  readonly caller?: { readonly name: string; readonly file: string; readonly line: number };
  /** The likeliest first. */
  readonly causes: readonly GarbageCause[];
}

export interface GarbageReport {
  /** For one call. */
  readonly bytes: number;
  /** The part of `bytes` that is not made by dependencies. */
  readonly gameBytes: number;
  /** Largest first. */
  readonly sites: readonly GarbageSite[];
  /** The figure was still falling, so a longer warm-up would give a lower one. */
  readonly isWarmingUp: boolean;
  /** Sentences on how far to trust the figures. */
  readonly notes: readonly string[];
}
