// A particle container that knows where its particles are. Pixi's own has empty bounds, so filters and masks crop it away.
import { Bounds, ParticleContainer, type IParticle } from 'pixi.js';

/** Its bounds are those that `Sprite`s in the same places would have. They are worked out only when Pixi asks. */
export class BoundedContainer extends ParticleContainer {
  private readonly particleBounds = new Bounds();
  private isMeasured = false;

  override get bounds(): Bounds {
    if (!this.isMeasured) this.measure();
    return this.particleBounds;
  }

  /** The particles have changed. Pixi is told only if it may have kept the old bounds. */
  forgetBounds(): void {
    if (!this.isMeasured) return;
    this.isMeasured = false;
    this.onViewUpdate();
  }

  /** The box round all sprites is mostly empty, and must not take the pointer from what lies under it. */
  override containsPoint(): boolean {
    return false;
  }

  private measure(): void {
    const { particleChildren, particleBounds: bounds } = this;
    bounds.minX = bounds.minY = bounds.maxX = bounds.maxY = 0;
    this.isMeasured = true;
    let hasAny = false;
    for (let index = 0; index < particleChildren.length; index++) {
      hasAny = enclose(bounds, particleChildren[index], hasAny);
    }
  }
}

/** Widens `bounds` to the particle or, unless it `hasAny` already, sets it so. Returns whether it has any now. */
const enclose = (bounds: Bounds, particle: IParticle, hasAny: boolean): boolean => {
  const width = particle.texture.orig.width * particle.scaleX;
  const height = particle.texture.orig.height * particle.scaleY;
  const cos = Math.cos(particle.rotation);
  const sin = Math.sin(particle.rotation);
  const toCentreX = (0.5 - particle.anchorX) * width;
  const toCentreY = (0.5 - particle.anchorY) * height;
  const x = particle.x + toCentreX * cos - toCentreY * sin;
  const y = particle.y + toCentreX * sin + toCentreY * cos;
  const reachX = (Math.abs(width * cos) + Math.abs(height * sin)) / 2;
  const reachY = (Math.abs(width * sin) + Math.abs(height * cos)) / 2;
  // What is not finite is not drawn, and would spoil the bounds of all the rest.
  if (!Number.isFinite(x + y + reachX + reachY)) return hasAny;
  if (x - reachX < bounds.minX || !hasAny) bounds.minX = x - reachX;
  if (y - reachY < bounds.minY || !hasAny) bounds.minY = y - reachY;
  if (x + reachX > bounds.maxX || !hasAny) bounds.maxX = x + reachX;
  if (y + reachY > bounds.maxY || !hasAny) bounds.maxY = y + reachY;
  return true;
};
