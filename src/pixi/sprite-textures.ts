// Finding and checking the texture of each sprite, before any particle changes.
import { Texture } from 'pixi.js';
import { UsageError } from '../heap/errors.js';
import { describeBadTexture, requireFrames, type SpriteLayerOptions } from './options.js';

const isDrawable = (texture: Texture | undefined, first: Texture): boolean =>
  !!texture?.source && !texture.destroyed && texture.source === first.source;

/** After `check`, sprite `i` has `textures[choices[i]]`. */
export class SpriteTextures {
  /** The frames or, for a function, what it gave for each sprite. */
  readonly textures: Texture[];
  readonly choices: Int32Array;
  /** The texture of every sprite, where nothing chooses another. */
  readonly only: Texture | undefined;
  private readonly textureOf: ((eid: number) => Texture) | undefined;

  constructor(
    private readonly owner: string,
    textures: SpriteLayerOptions['textures'],
    private readonly frame: ArrayLike<number> | undefined,
    capacity: number,
  ) {
    const isFunction = typeof textures === 'function';
    this.textureOf = isFunction ? textures : undefined;
    this.textures = isFunction ? Array.from({ length: capacity }, () => Texture.EMPTY) : requireFrames(owner, textures);
    this.only = isFunction || frame !== undefined ? undefined : this.textures[0];
    this.choices = Int32Array.from({ length: this.only ? 1 : capacity }, (_, index) => (isFunction ? index : 0));
  }

  /** Throws a `UsageError` unless the first `count` of `eids` can be drawn together. */
  check(eids: Int32Array, count: number): void {
    const { textureOf, frame } = this;
    if (textureOf !== undefined) return this.ask(textureOf, eids, count);
    if (frame === undefined) return this.checkEach(eids, Math.min(1, count));
    this.choose(frame, eids, count);
    // A frame that no sprite shows may have been destroyed.
    if (count < this.textures.length || !this.areAllDrawable()) this.checkEach(eids, count);
  }

  private ask(textureOf: (eid: number) => Texture, eids: Int32Array, count: number): void {
    const { textures } = this;
    for (let index = 0; index < count; index++) {
      const texture = textureOf(eids[index]);
      if (textures[index] !== texture) textures[index] = texture;
      if (!isDrawable(texture, textures[0])) throw this.badTexture(eids, index);
    }
  }

  private choose(column: ArrayLike<number>, eids: Int32Array, count: number): void {
    const { choices } = this;
    const { length } = this.textures;
    for (let index = 0; index < count; index++) {
      const frame = column[eids[index]];
      if ((frame | 0) !== frame || frame < 0 || frame >= length) throw this.badFrame(eids[index], frame);
      choices[index] = frame;
    }
  }

  private areAllDrawable(): boolean {
    const { textures } = this;
    for (let index = 0; index < textures.length; index++) if (!isDrawable(textures[index], textures[0])) return false;
    return true;
  }

  private checkEach(eids: Int32Array, count: number): void {
    const { textures, choices } = this;
    for (let index = 0; index < count; index++) {
      if (!isDrawable(textures[choices[index]], textures[choices[0]])) throw this.badTexture(eids, index);
    }
  }

  private badFrame(eid: number, frame: number): UsageError {
    const last = this.textures.length - 1;
    return new UsageError(`${this.owner}: entity ${eid} has frame ${frame}, but the frames are 0 to ${last}.`);
  }

  private badTexture(eids: Int32Array, index: number): UsageError {
    const { textures, choices } = this;
    const problem = describeBadTexture(textures[choices[index]], textures[choices[0]]);
    return new UsageError(`${this.owner}: the texture of entity ${eids[index]} ${problem}.`);
  }
}
