export const DELTA = 0.25;

/**
 * The same small game in each library: Position, Velocity and Health, and a query for each of `[Position, Velocity]`,
 * `[Position, Health]` and `[Health]`. A slot is the place where the scene keeps a reference to an entity.
 */
export interface Scene<Result = number | Promise<number>> {
  /** Adds an entity with the three components, at the origin, with a velocity of (1, 2). */
  spawn(slot: number, hp: number): void;
  /** Removes an entity, and returns the health that it had. */
  remove(slot: number): number;
  addTag(slot: number): void;
  removeTag(slot: number): void;
  /** Adds `DELTA` times each velocity to its position. */
  move(): void;
  yOf(slot: number): number;
  /** Runs `work` and then every query. Returns the sum of what `work` returned and of the queries' lengths. */
  frame(work: () => number): Result;
}

export interface SceneOptions {
  readonly entities: number;
  /** Adds a fourth query, `[Position, Tag]`. */
  readonly tagged?: boolean;
}
