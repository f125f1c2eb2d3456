// What a memory may ask of its world, in bitECS's terms.
import type { WorldCalls } from '../../world/world-calls.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { isPair } from '../internals.js';
import type { Setter } from '../items/items.js';

export function callsOf(state: AdoptedWorld): WorldCalls {
  const { items, changes } = state;
  return {
    resolve(item) {
      if (!isPair(item) && (item as Setter).component === undefined) state.recordOf(item);
      return items.recordFor(item);
    },
    needsOfAll: (list) => changes.needsOfAll(list),
    valuesFit(list) {
      for (let index = 0; index < list.length; index++)
        if (state.carrier?.fits(0, list[index], false) === false) return false;
      return true;
    },
    addEntity: (list) => changes.add(changes.pushAll(list), undefined),
    removeComponent: (eid, component) => items.remove(eid, component),
  };
}
