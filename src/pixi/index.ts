export type { SpriteColumns, SpriteLayerOptions } from './options.js';
export { SpriteLayer } from './sprite-layer.js';
