// The particles that a layer draws with, made once.
import type { IParticle, Texture } from 'pixi.js';

const OPAQUE_WHITE = 0xffffffff;
const SHORTEST_LIST = 16;

/**
 * The fields that Pixi reads, and no more. Pixi's own `Particle` adds setters that box their arguments.
 *
 * V8 gives a field that has held NaN a box of its own, which is overwritten in place. One that began as no number shares
 * its value with the other particles, so that a loop over them reads less memory.
 */
export class MovedParticle implements IParticle {
  x = NaN;
  y = NaN;
  rotation = 0;
  scaleX = 1;
  scaleY = 1;
  color = OPAQUE_WHITE;
  anchorX: number = undefined!;
  anchorY: number = undefined!;

  constructor(
    anchorX: number,
    anchorY: number,
    public texture: Texture,
  ) {
    this.anchorX = anchorX;
    this.anchorY = anchorY;
    this.x = this.y = 0;
  }
}

/** A particle that is also turned and scaled. */
export class FullParticle extends MovedParticle {
  constructor(anchorX: number, anchorY: number, texture: Texture) {
    super(anchorX, anchorY, texture);
    this.rotation = this.scaleX = this.scaleY = NaN;
    this.rotation = 0;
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

  constructor(capacity: number, create: () => IParticle) {
    for (let index = 0; index < capacity; index++) this.particles.push(create());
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
