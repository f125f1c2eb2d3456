export { entityRef, type EntityRefField } from './fields/entity-ref.js';
export type { FieldType } from './fields/field.js';
export { handle, type HandleField } from './fields/handle.js';
export { pooled, type PooledField } from './fields/pooled.js';
export type { Component, ComponentOptions, Schema } from './schema.js';
export { fixedString, smallString, type SmallStringField, type StringField } from './fields/text.js';
export { smallVector, staticVector, type VectorField } from './fields/vector.js';
