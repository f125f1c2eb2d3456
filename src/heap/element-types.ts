// The eight numeric types.

/** The typed array that holds each element type. */
export interface ElementArrays {
  i8: Int8Array;
  u8: Uint8Array;
  i16: Int16Array;
  u16: Uint16Array;
  i32: Int32Array;
  u32: Uint32Array;
  f32: Float32Array;
  f64: Float64Array;
}

export type ElementName = keyof ElementArrays;

/** A kind of number that the heap can hold. `heap[type.name]` is its view; an index in it is `address >> type.shift`. */
export interface ElementType<Name extends ElementName = ElementName> {
  readonly name: Name;
  readonly bytes: number;
  readonly shift: number;
  /** @internal 0 to 7 in the order of `ElementArrays`, for switches. */
  readonly code: number;
}

export const i8: ElementType<'i8'> = { name: 'i8', bytes: 1, shift: 0, code: 0 };
export const u8: ElementType<'u8'> = { name: 'u8', bytes: 1, shift: 0, code: 1 };
export const i16: ElementType<'i16'> = { name: 'i16', bytes: 2, shift: 1, code: 2 };
export const u16: ElementType<'u16'> = { name: 'u16', bytes: 2, shift: 1, code: 3 };
export const i32: ElementType<'i32'> = { name: 'i32', bytes: 4, shift: 2, code: 4 };
export const u32: ElementType<'u32'> = { name: 'u32', bytes: 4, shift: 2, code: 5 };
export const f32: ElementType<'f32'> = { name: 'f32', bytes: 4, shift: 2, code: 6 };
export const f64: ElementType<'f64'> = { name: 'f64', bytes: 8, shift: 3, code: 7 };

const elementTypes: readonly unknown[] = [i8, u8, i16, u16, i32, u32, f32, f64];

export function isElementType(value: unknown): value is ElementType {
  return elementTypes.includes(value);
}
