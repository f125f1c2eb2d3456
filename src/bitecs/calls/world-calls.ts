// What a memory may ask of its world, in bitECS's terms.
import { registerComponent } from 'bitecs';
import type { WorldCalls } from '../../world/world-calls.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { isPair } from '../internals.js';
import { recordFor, removeItem, type Setter } from './items.js';
import { removeEntity } from './lifecycle.js';

export function callsOf(state: AdoptedWorld): WorldCalls {
  const { world, changes } = state;
  return {
    resolve(item) {
      const isComponent = !isPair(item) && (item as Setter).component === undefined;
      if (isComponent && !state.context.componentMap.has(item)) registerComponent(world, item);
      return recordFor(state, item);
    },
    needsOfAll: (items) => changes.needsOfAll(items),
    addEntity: (items) => changes.add(changes.pushAll(items), undefined),
    removeEntity: (eid) => removeEntity(world, eid),
    removeComponent: (eid, component) => removeItem(state, eid, component),
  };
}
