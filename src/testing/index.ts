// The entry point `stillheap/testing`.
export { assertNoGarbage, findGarbage } from './find-garbage.js';
export { measureGarbage } from './measure-garbage.js';
export type { GarbageOptions } from './options.js';
export type { GarbageCause, GarbageReport, GarbageSite } from './report/report.js';
