// Drawing entities from their columns.
import { Texture, type IParticle, type ParticleContainer } from 'pixi.js';
import { requireColumn } from '../containers/columns/column.js';
import { copyEntities, requireEntities } from '../containers/columns/entity-list.js';
import type { Vector } from '../containers/vectors/vector.js';
import { describeValue, MAX_SMALL_INTEGER, readName, requireInteger } from '../heap/arguments.js';
import { disposeSymbol } from '../heap/disposable.js';
import { alreadyDisposed, outOfCapacity, UsageError } from '../heap/errors.js';
import { BoundedContainer } from './bounded-container.js';
import { DepthSort } from './depth-sort.js';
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
 * No particle belongs to an entity: each `sync` writes particle i from the i-th entity to be drawn. So adding and removing an
 * entity cost the layer nothing, and it is right after a `restore` or a `resetWorld`.
 */
export class SpriteLayer {
  /** Add it to the stage, and move, blend, filter or mask it at will. Its particles belong to the layer. */
  readonly container: ParticleContainer;
  readonly name: string;
  readonly capacity: number;
  private readonly bounded: BoundedContainer;
  private readonly columns: SpriteColumns;
  private readonly columnList: readonly ArrayLike<number>[];
  private readonly textureOf: (eid: number) => Texture;
  private readonly pool: ParticlePool;
  private readonly depthSort: DepthSort | undefined;
  /** The entities of the current `sync`, in the order of drawing. */
  private readonly eids: Int32Array;
  /** Each sprite's texture, found and checked before any particle changes. */
  private readonly staged: Texture[];

  /** Makes all `capacity` particles at once. Bad options are a `UsageError`. */
  constructor(options: SpriteLayerOptions) {
    const name = readName('SpriteLayer', options, ['capacity', 'columns', 'textures', 'sortBy', 'anchor']);
    this.name = name;
    this.capacity = requireInteger(name, 'capacity', options.capacity, 1, MAX_CAPACITY);
    const { columns, textures, sortBy, anchor = { x: 0.5, y: 0.5 } } = options;
    const sortColumns = sortBy === undefined ? [] : [requireColumn(name, 'sortBy', sortBy)];
    this.columnList = [...listColumns(name, columns), ...sortColumns];
    this.depthSort = sortBy === undefined ? undefined : new DepthSort(sortBy, this.capacity);
    this.eids = new Int32Array(this.capacity);
    const { x, y, rotation, scale, scaleX = scale, scaleY = scale, tint, alpha, frame } = columns;
    this.columns = { x, y, rotation, scaleX, scaleY, tint, alpha };
    this.textureOf = typeof textures === 'function' ? textures : byFrame(name, requireFrames(name, textures), frame);
    this.pool = new ParticlePool(this.capacity, requireAnchor(name, 'x', anchor.x), requireAnchor(name, 'y', anchor.y));
    this.staged = Array.from({ length: this.capacity }, () => Texture.EMPTY);
    this.container = this.bounded = new BoundedContainer({
      label: name,
      // A particle may show another entity in every frame, so nothing about it is static.
      dynamicProperties: { position: true, rotation: true, vertex: true, uvs: true, color: true },
    });
  }

  /**
   * Shows exactly `entities`, later ones on top unless there is a `sortBy`. O(entities). More than `capacity` is a
   * `CapacityError`; a bad frame or texture, or an entity beyond a column, is a `UsageError`. After either, the last
   * picture stays.
   */
  sync(entities: ArrayLike<number>): void;
  sync(entities: ArrayLike<number> | Vector): void;
  sync(entities: ArrayLike<number> | Vector): void {
    if (this.trySync(entities)) return;
    throw outOfCapacity(this.name, `${entities.length} sprites`, `${this.capacity}`, 'capacity');
  }

  /** As `sync`, but returns false when there are more entities than `capacity`. */
  trySync(entities: ArrayLike<number>): boolean;
  trySync(entities: ArrayLike<number> | Vector): boolean;
  trySync(entities: ArrayLike<number> | Vector): boolean {
    if (this.container.destroyed) throw alreadyDisposed(this.name);
    if (typeof entities?.length !== 'number') {
      throw new UsageError(
        `${this.name}: sync takes the result of a query, an array or a vector, not ${describeValue(entities)}.`,
      );
    }
    const count = entities.length;
    if (count > this.capacity) return false;
    requireEntities(this.name, entities, this.shortestColumnLength());
    copyEntities(entities, this.eids, 0);
    this.depthSort?.sort(this.eids, count);
    this.stageTextures(count);
    const particles = this.pool.first(count);
    this.writeParticles(particles);
    this.container.particleChildren = particles;
    this.bounded.forgetBounds();
    // Pixi would keep the first texture that it saw, even once that is destroyed.
    if (count > 0) this.container.texture = this.staged[0];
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

  private stageTextures(count: number): void {
    const { eids, staged, textureOf } = this;
    for (let index = 0; index < count; index++) {
      const eid = eids[index];
      const texture = textureOf(eid);
      if (staged[index] !== texture) staged[index] = texture;
      if (!texture?.source || texture.destroyed || texture.source !== staged[0].source) {
        throw new UsageError(`${this.name}: the texture of entity ${eid} ${describeBadTexture(texture, staged[0])}.`);
      }
    }
  }

  private writeParticles(particles: readonly IParticle[]): void {
    const { eids, staged } = this;
    const { x, y, rotation, scaleX, scaleY, tint, alpha } = this.columns;
    for (let index = 0; index < particles.length; index++) {
      const eid = eids[index];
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
