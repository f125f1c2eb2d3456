// What a spatial grid must answer, worked out by looking at every entity.

export function bruteForce(entities: number[], xs: ArrayLike<number>, ys: ArrayLike<number>, skipped = -1) {
  const placed = entities.filter((eid) => eid !== skipped && Number.isFinite(xs[eid]) && Number.isFinite(ys[eid]));
  const squared = (dx: number, dy: number) => dx * dx + dy * dy;
  const by = (key: (eid: number) => number) => (a: number, b: number) => (key(a) < key(b) ? -1 : +(key(a) > key(b)));
  const inRadius = (x, y, radius) => placed.filter((eid) => squared(xs[eid] - x, ys[eid] - y) <= radius * radius);
  const nearest = (x, y, radius, count) =>
    inRadius(x, y, radius)
      .sort(by((eid) => squared(xs[eid] - x, ys[eid] - y)))
      .slice(0, count);
  const isBetween = (value, one, other) => (value >= one && value <= other) || (value >= other && value <= one);
  return {
    size: placed.length,
    inRadius,
    nearest,
    inBox: (x, y, otherX, otherY) =>
      placed.filter((eid) => isBetween(xs[eid], x, otherX) && isBetween(ys[eid], y, otherY)),
    alongRay(x, y, directionX, directionY, length, radius) {
      const larger = Math.max(Math.abs(directionX), Math.abs(directionY));
      if (larger === 0 || length === 0) return nearest(x, y, radius, Infinity);
      const size = Math.sqrt(squared(directionX / larger, directionY / larger));
      const [unitX, unitY] = [directionX / larger / size, directionY / larger / size];
      const along = (eid) => (xs[eid] - x) * unitX + (ys[eid] - y) * unitY;
      const isHit = (eid) => {
        const closest = Math.min(length, Math.max(0, along(eid)));
        return squared(xs[eid] - x - closest * unitX, ys[eid] - y - closest * unitY) <= radius * radius;
      };
      return placed.filter(isHit).sort(by(along));
    },
  };
}

/** Repeatable fractions from 0 to 1. */
export function createRandom(seed: number) {
  let state = (seed % 0x7ffffffe) + 1;
  return () => (state = (state * 48_271) % 0x7fffffff) / 0x7fffffff;
}
