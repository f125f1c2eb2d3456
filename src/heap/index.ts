export { f32, f64, i8, i16, i32, u8, u16, u32, type ElementType } from './element-types.js';
export { CapacityError, UsageError } from './errors.js';
export { Heap, type HeapDescriptor, type HeapOptions } from './heap.js';
