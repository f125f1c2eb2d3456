import { ObjectPool } from 'stillheap';

/** Ways to make a pool's objects. */
export const ITEMS = {
  plain: () => ({ age: 0 }),
  frozen: () => Object.freeze({ age: 0 }),
  sealed: () => Object.seal({ age: 0 }),
  bare: () => Object.create(null),
  function: () => () => {},
  typedArray: () => new Float32Array(2),
  proxy: () => new Proxy({}, {}),
  borrowed: () => new ObjectPool({ capacity: 1, create: () => ({}) }).acquire(),
};
