export const FULL_SHIELD = 10_000;
export const FULL_CHARGE = 300;
export const BOSS_HEALTH = 70;
export const MAX_BOSSES = 2;
export const TURRETS_PER_BOSS = 3;
/** More than all bosses can have in flight. */
export const MAX_BOLTS = 256;

const ARENA_AREA = 25_600 * 14_400;

export type Tuning = ReturnType<typeof tune>;

/** The numbers that follow the population: with more drones each is smaller, stings less and falls more easily. */
export function tune(population: number, aspect: number) {
  const crowd = population / 20_000;
  const whole = (value: number): number => Math.max(1, Math.round(value)) | 0;
  const halfWidth = Math.sqrt(ARENA_AREA * Math.min(2.5, Math.max(0.4, aspect))) / 2;
  return {
    population,
    halfWidth: whole(halfWidth),
    halfHeight: whole(ARENA_AREA / 4 / halfWidth),
    drones: whole(population * 0.5),
    dronesPerStep: whole(population / 300),
    trailsPerStep: whole(population / 40),
    droneRadius: whole(46 * crowd ** -0.36),
    flockWidth: whole(700 * Math.max(1, crowd) ** 0.25),
    sting: whole(14 / crowd),
    pierce: whole(26 * crowd ** 0.8),
    bossSparks: whole(population / 12),
  };
}
