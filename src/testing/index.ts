export { measureGarbage } from './measure-garbage.js';
export type { GarbageOptions } from './options.js';
