// The particles that a layer draws with, made once.
import { Texture, type IParticle } from 'pixi.js';

const OPAQUE_WHITE = 0xffffffff;
const SHORTEST_LIST = 16;

/** The fields that Pixi reads, and no more. Pixi's own `Particle` adds setters that box their arguments. */
class PooledParticle implements IParticle {
  x = NaN;
  y = NaN;
  rotation = NaN;
  scaleX = NaN;
  scaleY = NaN;
  color = OPAQUE_WHITE;
  texture = Texture.EMPTY;

  constructor(
    public anchorX: number,
    public anchorY: number,
  ) {
    // A field that starts as NaN is stored as a double from then on, and is overwritten in place.
    this.x = this.y = this.rotation = 0;
    this.scaleX = this.scaleY = 1;
  }
}

/**
 * A fixed set of particles, lent as an array of any length.
 *
 * Pixi draws a whole array, and V8 gives up an array's storage when it falls below half full. So there is one array for
 * each power of two, and each serves only the lengths that keep it more than half full.
 */
export class ParticlePool {
  private readonly particles: IParticle[] = [];
  private readonly lists: IParticle[][] = [];

  constructor(capacity: number, anchorX: number, anchorY: number) {
    for (let index = 0; index < capacity; index++) this.particles.push(new PooledParticle(anchorX, anchorY));
    for (let size = 0; size <= sizeClass(capacity); size++) {
      this.lists.push(this.particles.slice(0, SHORTEST_LIST << size));
    }
  }

  /** The first `count` particles, in at most `count + 16` steps. The array is valid until the next call. */
  first(count: number): IParticle[] {
    const list = this.lists[sizeClass(count)];
    while (list.length > count) list.pop();
    while (list.length < count) list.push(this.particles[list.length]);
    return list;
  }
}

function sizeClass(count: number): number {
  return count <= SHORTEST_LIST ? 0 : Math.clz32(SHORTEST_LIST - 1) - Math.clz32(count - 1);
}
