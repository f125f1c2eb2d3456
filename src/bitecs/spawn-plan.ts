import { registerComponent } from 'bitecs';
import { BareStores } from '../stores/bare-stores.js';
import type { Demand } from '../stores/demand.js';
import type { Store } from '../stores/store.js';
import { recordFor, type Setter } from './changes.js';
import type { ComponentRecord } from './component-record.js';
import { isPair } from './internals.js';
import type { MaskPage } from './mask-page.js';
import type { TrackedQuery } from './tracked-query.js';
import type { WorldState } from './world-state.js';

/** The net effect of adding an entity and then each of some components. */
export interface SpawnPlan {
  readonly pages: readonly MaskPage[];
  readonly pageBits: readonly number[];
  readonly bareStores: BareStores | undefined;
  readonly otherStores: readonly Store[];
  /** A query is in both if the entity matches on the way but not at the end, as with `Not`. It enters first. */
  readonly entering: readonly TrackedQuery[];
  readonly leaving: readonly TrackedQuery[];
}

function resolve(state: WorldState, item: object): ComponentRecord | undefined {
  const isBare = !isPair(item) && (item as Setter).component === undefined;
  if (isBare && !state.context.componentMap.has(item)) registerComponent(state.world, item);
  return recordFor(state, item);
}

/** Fills `demand` in. Gives no plan where the steps matter: with observers, `set(...)`, relations or `Prefab`. */
export function planSpawn(state: WorldState, items: readonly object[], demand: Demand): SpawnPlan | undefined {
  const resolved = items.map((item) => resolve(state, item));
  const records = [...new Set(resolved)].filter((record) => record !== undefined);
  const stores = records.map(({ store }) => store).filter((store) => store !== undefined);
  demand.clear();
  for (const store of stores) demand.add(store);
  if (!resolved.every((record, index) => record?.isDirect && record.component === items[index])) return undefined;

  // Plays the steps on the masks of one imagined entity.
  const masks = state.components.masks.map(() => [0]);
  const entering = new Set(state.queries.negated.withoutPairs.filter(({ filter }) => filter.matchesMasks(masks, 0)));
  const leaving = new Set<TrackedQuery>();
  for (const { page, bit, queries } of records) {
    masks[page.generationId][0] |= bit;
    for (const query of queries.withoutPairs) {
      if (query.filter.matchesMasks(masks, 0)) {
        entering.add(query);
        leaving.delete(query);
      } else leaving.add(query);
    }
  }
  if ([...entering, ...leaving].some((query) => query.isObserved)) return undefined;

  const pages = [...new Set(records.map(({ page }) => page))];
  const pageBits = pages.map((page) => masks[page.generationId][0]);
  const bare = records.map((record) => record.bare).filter((store) => store !== undefined);
  const bareStores = bare.length === 0 ? undefined : new BareStores(bare);
  const otherStores = stores.filter((store) => !bare.includes(store));
  return { pages, pageBits, bareStores, otherStores, entering: [...entering], leaving: [...leaving] };
}
