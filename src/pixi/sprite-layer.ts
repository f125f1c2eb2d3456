// Drawing entities from their columns.
import { Texture, type ParticleContainer } from 'pixi.js';
import { requireColumn } from '../containers/columns/column.js';
import { copyIds } from '../containers/columns/entity-list.js';
import type { Vector } from '../containers/vectors/vector.js';
import { describeValue, MAX_SMALL_INTEGER, readName, requireInteger, requireObject } from '../heap/arguments.js';
import { disposeSymbol } from '../heap/disposable.js';
import { alreadyDisposed, outOfCapacity, UsageError } from '../heap/errors.js';
import { BoundedContainer } from './bounded-container.js';
import { DepthSort } from './depth-sort.js';
import { listColumns, requireAnchor, type SpriteLayerOptions } from './options.js';
import { FullParticle, MovedParticle, ParticlePool } from './particle-pool.js';
import { writingAll, writingPositions, type ParticleWriter } from './particle-writer.js';
import { SpriteTextures } from './sprite-textures.js';
import { TextureWatch } from './texture-watch.js';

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
  private readonly write: ParticleWriter;
  private readonly columnList: readonly ArrayLike<number>[];
  private readonly textures: SpriteTextures;
  private readonly pool: ParticlePool;
  private readonly depthSort: DepthSort | undefined;
  /** The entities of the current `sync`, in the order of drawing. */
  private readonly eids: Int32Array;
  /** Where every sprite has the same texture. */
  private readonly only: TextureWatch | undefined;
  private shownCount = 0;

  /** Makes all `capacity` particles at once. Bad options are a `UsageError`. */
  constructor(options: SpriteLayerOptions) {
    const name = readName('SpriteLayer', options, ['capacity', 'columns', 'textures', 'sortBy', 'anchor']);
    this.name = name;
    this.capacity = requireInteger(name, 'capacity', options.capacity, 1, MAX_CAPACITY);
    const { columns, textures, sortBy, anchor = { x: 0.5, y: 0.5 } } = options;
    requireObject(name, 'anchor', anchor);
    const sortColumns = sortBy === undefined ? [] : [requireColumn(name, 'sortBy', sortBy)];
    this.columnList = [...listColumns(name, columns), ...sortColumns];
    this.depthSort = sortBy === undefined ? undefined : new DepthSort(sortBy, this.capacity);
    this.eids = new Int32Array(this.capacity);
    const { x, y, rotation, scale, scaleX = scale, scaleY = scale, tint, alpha, frame } = columns;
    this.textures = new SpriteTextures(name, textures, frame, this.capacity);
    const { only } = this.textures;
    this.only = only && new TextureWatch(only);
    const isOnlyMoved = only !== undefined && (rotation ?? scaleX ?? scaleY ?? tint ?? alpha) === undefined;
    const Kind = isOnlyMoved ? MovedParticle : FullParticle;
    this.write = isOnlyMoved
      ? writingPositions(columns, this.eids)
      : writingAll({ x, y, rotation, scaleX, scaleY, tint, alpha }, this.eids, this.textures);
    const [anchorX, anchorY] = [requireAnchor(name, 'x', anchor.x), requireAnchor(name, 'y', anchor.y)];
    this.pool = new ParticlePool(this.capacity, () => new Kind(anchorX, anchorY, only ?? Texture.EMPTY));
    this.container = this.bounded = new BoundedContainer({
      label: name,
      // A particle may show another entity in every frame, so only what all entities share is static.
      dynamicProperties: {
        position: true,
        rotation: rotation !== undefined,
        vertex: !only || scaleX !== undefined || scaleY !== undefined,
        uvs: !only,
        color: tint !== undefined || alpha !== undefined,
      },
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
    copyIds(this.name, entities, this.eids, 0, this.shortestColumnLength());
    this.depthSort?.sort(this.eids, count);
    this.textures.check(this.eids, count);
    const particles = this.pool.first(count);
    this.write(particles);
    // Pixi fills in what is static only when told, and only for the particles that there are then.
    if (this.only?.hasChanged() === true || count > this.shownCount) this.container.update();
    this.shownCount = count;
    this.container.particleChildren = particles;
    this.bounded.forgetBounds();
    // Pixi would keep the first texture that it saw, even once that is destroyed.
    if (count > 0) this.container.texture = particles[0].texture;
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
}
