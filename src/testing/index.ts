export { measureGarbage, type GarbageOptions } from './measure-garbage.js';
