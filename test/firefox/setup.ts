import { Buffer } from './buffer.js';

Object.assign(globalThis, { Buffer });

// Tests compare errors as strings, and Firefox words its own TypeErrors after the source text of the failing line.
// oxlint-disable-next-line no-extend-native
TypeError.prototype.toString = () => 'TypeError';
