// The part of the plane that one query of a spatial grid asks for.

/** Covers the rounding of a sum or a square, so that a box never cuts off a point that the exact test would take. */
const SLACK = 1 + 2 ** -40;
/** Below this a distance's square is 0. */
const UNDERFLOW = 1e-150;

/**
 * The points that are in a box, and also within `radius` of the stretch from (`x`, `y`) that runs for `length` along
 * a unit direction. A circle has no length, and a plain box an infinite radius.
 *
 * The arguments of a query travel in these fields, because V8 boxes a fraction that is passed to a call. Each starts
 * as a fraction, and must only ever hold numbers.
 */
export class Region {
  x = 0.5;
  y = 0.5;
  radius = 0.5;
  directionX = 0.5;
  directionY = 0.5;
  length = 0.5;
  left = 0.5;
  top = 0.5;
  right = 0.5;
  bottom = 0.5;
  /** A little more than `radius`. */
  reach = 0.5;
  isCircle = false;

  /** From `x`, `y` and `radius`. */
  makeCircle(): void {
    const reach = Math.sqrt(this.radius * this.radius) * SLACK + UNDERFLOW;
    this.reach = reach;
    this.isCircle = true;
    this.directionX = this.directionY = this.length = 0;
    this.left = this.x - reach;
    this.top = this.y - reach;
    this.right = this.x + reach;
    this.bottom = this.y + reach;
  }

  /** From the four sides, of which opposite ones may be swapped. */
  makeBox(): void {
    const { left, top, right, bottom } = this;
    this.left = Math.min(left, right);
    this.top = Math.min(top, bottom);
    this.right = Math.max(left, right);
    this.bottom = Math.max(top, bottom);
    this.x = this.y = this.directionX = this.directionY = this.length = 0;
    this.radius = Infinity;
    this.isCircle = false;
  }

  /** From `x`, `y`, `radius`, `length` and a direction of any size. With no direction or no length it is a circle. */
  makeRay(): void {
    const { x, y, length } = this;
    const larger = Math.max(Math.abs(this.directionX), Math.abs(this.directionY));
    const runX = this.directionX / larger;
    const runY = this.directionY / larger;
    this.makeCircle();
    if (larger === 0 || length === 0) return;
    // Not `Math.hypot`, which allocates, and which engines round differently.
    const size = Math.sqrt(runX * runX + runY * runY);
    this.directionX = runX / size;
    this.directionY = runY / size;
    this.length = length;
    this.isCircle = false;
    const spanX = runX === 0 ? 0 : this.directionX * length * SLACK;
    const spanY = runY === 0 ? 0 : this.directionY * length * SLACK;
    this.left = x + (Math.min(0, spanX) - this.reach);
    this.top = y + (Math.min(0, spanY) - this.reach);
    this.right = x + (Math.max(0, spanX) + this.reach);
    this.bottom = y + (Math.max(0, spanY) + this.reach);
  }

  /** Whether the point whose x and y are at `at` lies inside. An edge counts as inside. */
  holds(numbers: Float64Array, at: number): boolean {
    const x = numbers[at];
    const y = numbers[at + 1];
    let dx = x - this.x;
    let dy = y - this.y;
    if (this.length > 0) {
      const along = Math.min(Math.max(dx * this.directionX + dy * this.directionY, 0), this.length);
      dx -= along * this.directionX;
      dy -= along * this.directionY;
    }
    if (!(dx * dx + dy * dy <= this.radius * this.radius)) return false;
    return x >= this.left && x <= this.right && y >= this.top && y <= this.bottom;
  }
}
