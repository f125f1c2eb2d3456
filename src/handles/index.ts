export { HandleTable, type HandleTableOptions, type HeldHandle, type ScopedHandle } from './handle-table.js';
export { ObjectPool, type ObjectPoolOptions } from './object-pool.js';
