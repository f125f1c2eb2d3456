// Drawing entities from their columns.
import { ParticleContainer, Texture, type IParticle } from 'pixi.js';
import { describeValue, MAX_SMALL_INTEGER, readName, requireInteger } from '../heap/arguments.js';
import { disposeSymbol } from '../heap/disposable.js';
import { alreadyDisposed, outOfCapacity, UsageError } from '../heap/errors.js';
import {
  describeBadTexture,
  listColumns,
  requireAnchor,
  requireFrames,
  type SpriteColumns,
  type SpriteLayerOptions,
} from './options.js';
import { ParticlePool } from './particle-pool.js';

const MAX_CAPACITY = 1 << 22;

/**
 * Draws the entities of a query as the particles of one `ParticleContainer`, in one draw call.
 *
 * No particle belongs to an entity: each `sync` writes particle i from the query's entity i. So adding and removing an
 * entity cost the layer nothing, and it is right after a `restore` or a `resetWorld`.
 */
export class SpriteLayer {
  /** Add it to the stage, and move, blend or filter it at will. Its particles belong to the layer. */
  readonly container: ParticleContainer;
  readonly name: string;
  readonly capacity: number;
  private readonly columns: SpriteColumns;
  private readonly columnList: readonly ArrayLike<number>[];
  private readonly textureOf: (eid: number) => Texture;
  private readonly pool: ParticlePool;
  /** Each sprite's texture, found and checked before any particle changes. */
  private readonly staged: Texture[];

  /** Makes all `capacity` particles at once. Bad options are a `UsageError`. */
  constructor(options: SpriteLayerOptions) {
    const name = readName('SpriteLayer', options, ['capacity', 'columns', 'textures', 'anchor']);
    this.name = name;
    this.capacity = requireInteger(name, 'capacity', options.capacity, 1, MAX_CAPACITY);
    const { columns, textures, anchor = { x: 0.5, y: 0.5 } } = options;
    this.columnList = listColumns(name, columns);
    const { x, y, rotation, scale, scaleX = scale, scaleY = scale, tint, alpha, frame } = columns;
    this.columns = { x, y, rotation, scaleX, scaleY, tint, alpha };
    this.textureOf = typeof textures === 'function' ? textures : byFrame(name, requireFrames(name, textures), frame);
    this.pool = new ParticlePool(this.capacity, requireAnchor(name, 'x', anchor.x), requireAnchor(name, 'y', anchor.y));
    this.staged = Array.from({ length: this.capacity }, () => Texture.EMPTY);
    this.container = new ParticleContainer({
      label: name,
      // A particle may show another entity in every frame, so nothing about it is static.
      dynamicProperties: { position: true, rotation: true, vertex: true, uvs: true, color: true },
    });
  }

  /**
   * Shows exactly `entities`, later ones on top. O(entities). More than `capacity` is a `CapacityError`; a bad frame or
   * texture, or an entity beyond a column, is a `UsageError`. After either, the last picture stays.
   */
  sync(entities: ArrayLike<number>): void {
    if (this.trySync(entities)) return;
    throw outOfCapacity(this.name, `${entities.length} sprites`, `${this.capacity}`, 'capacity');
  }

  /** As `sync`, but returns false when there are more entities than `capacity`. */
  trySync(entities: ArrayLike<number>): boolean {
    if (this.container.destroyed) throw alreadyDisposed(this.name);
    if (typeof entities?.length !== 'number') {
      throw new UsageError(`${this.name}: sync takes the result of a query, not ${describeValue(entities)}.`);
    }
    if (entities.length > this.capacity) return false;
    this.stageTextures(entities, this.shortestColumnLength());
    const particles = this.pool.first(entities.length);
    this.writeParticles(entities, particles);
    this.container.particleChildren = particles;
    // Pixi would keep the first texture that it saw, even once that is destroyed.
    if (entities.length > 0) this.container.texture = this.staged[0];
    return true;
  }

  /** Destroys the container and takes it off the stage. The textures stay yours. A second call does nothing. */
  dispose(): void {
    if (!this.container.destroyed) this.container.destroy();
  }

  [disposeSymbol](): void {
    this.dispose();
  }

  private shortestColumnLength(): number {
    const { columnList } = this;
    let length = MAX_SMALL_INTEGER;
    for (let index = 0; index < columnList.length; index++) length = Math.min(length, columnList[index].length);
    return length;
  }

  private stageTextures(entities: ArrayLike<number>, columnLength: number): void {
    const { staged, textureOf } = this;
    for (let index = 0; index < entities.length; index++) {
      const eid = entities[index];
      if (!(eid >= 0 && eid < columnLength)) throw beyondColumns(this.name, eid, columnLength);
      const texture = textureOf(eid);
      if (staged[index] !== texture) staged[index] = texture;
      if (!texture?.source || texture.destroyed || texture.source !== staged[0].source) {
        throw new UsageError(`${this.name}: the texture of entity ${eid} ${describeBadTexture(texture, staged[0])}.`);
      }
    }
  }

  private writeParticles(entities: ArrayLike<number>, particles: readonly IParticle[]): void {
    const { staged } = this;
    const { x, y, rotation, scaleX, scaleY, tint, alpha } = this.columns;
    for (let index = 0; index < particles.length; index++) {
      const eid = entities[index];
      const particle = particles[index];
      particle.x = x[eid];
      particle.y = y[eid];
      if (rotation !== undefined) particle.rotation = rotation[eid];
      if (scaleX !== undefined) particle.scaleX = scaleX[eid];
      if (scaleY !== undefined) particle.scaleY = scaleY[eid];
      const rgb = tint === undefined ? 0xffffff : tint[eid];
      const opacity = alpha === undefined ? 255 : Math.min(Math.max(alpha[eid], 0), 1) * 255;
      particle.color = (opacity << 24) | ((rgb & 0xff) << 16) | (rgb & 0xff00) | ((rgb >> 16) & 0xff);
      if (particle.texture !== staged[index]) particle.texture = staged[index];
    }
  }
}

function byFrame(owner: string, frames: readonly Texture[], column?: ArrayLike<number>): (eid: number) => Texture {
  if (column === undefined) return () => frames[0];
  return (eid) => frames[column[eid]] ?? throwBadFrame(owner, eid, column[eid], frames.length);
}

function throwBadFrame(owner: string, eid: number, frame: number, frameCount: number): never {
  throw new UsageError(`${owner}: entity ${eid} has frame ${frame}, but the frames are 0 to ${frameCount - 1}.`);
}

function beyondColumns(owner: string, eid: number, columnLength: number): UsageError {
  return new UsageError(
    `${owner}: entity ${describeValue(eid)} is outside a column of length ${columnLength}. ` +
      'Columns must be indexed by entity, which those of a store with a `capacity` are not.',
  );
}
