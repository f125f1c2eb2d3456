// Noticing that a texture's frame or size has changed, which Pixi does not always announce.
import type { Texture } from 'pixi.js';

const VALUES = 11;

/** Follows the numbers of one texture that go into a particle's corners. */
export class TextureWatch {
  /** As they are, then as they were. */
  private readonly values = new Float64Array(2 * VALUES);

  constructor(readonly texture: Texture) {}

  /** Since the last call. */
  hasChanged(): boolean {
    const { values } = this;
    const { uvs, orig } = this.texture;
    const trim = this.texture.trim ?? orig;
    values[0] = uvs.x0;
    values[1] = uvs.y0;
    values[2] = uvs.x1;
    values[3] = uvs.x2;
    values[4] = uvs.y2;
    values[5] = orig.width;
    values[6] = orig.height;
    values[7] = trim.x;
    values[8] = trim.y;
    values[9] = trim.width;
    values[10] = trim.height;
    let hasChanged = false;
    for (let index = 0; index < VALUES; index++) {
      if (values[index] !== values[VALUES + index]) hasChanged = true;
      values[VALUES + index] = values[index];
    }
    return hasChanged;
  }
}
