// What the layers above a world may ask of the API that it is used through.
import type { Needs } from '../stores/needs.js';
import type { ComponentRecord } from './components/component-record.js';

/** An item is whatever the API's `addComponent` takes. */
export interface WorldCalls {
  /** The record of the component that an item adds, registered if need be. */
  resolve(item: object): ComponentRecord | undefined;
  /** What a new entity with these items would take. Valid until the next call. */
  needsOfAll(items: readonly unknown[]): Pick<Needs, 'isMet' | 'require'>;
  /** Whether there is room for the values that the items would bring to a new entity. */
  valuesFit(items: readonly unknown[]): boolean;
  addEntity(items: readonly unknown[]): number;
  removeComponent(eid: number, component: object): void;
}
