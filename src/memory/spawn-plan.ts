// Working out, once, all that spawning an archetype changes.
import type { WorldCalls } from '../world/world-calls.js';
import type { NumericColumns } from '../stores/numeric-columns.js';
import { NumericStores } from '../stores/numeric-stores.js';
import type { Needs } from '../stores/needs.js';
import type { RowTemplate } from '../stores/row-template.js';
import type { Store } from '../stores/store.js';
import type { MaskPage } from '../world/entities/mask-page.js';
import type { TrackedQuery } from '../world/queries/tracked-query.js';
import type { WorldState } from '../world/world-state.js';

/** The net effect of adding an entity and then each of some components. */
export interface SpawnPlan {
  /** That of the world for which it holds. */
  readonly version: number;
  readonly pages: readonly MaskPage[];
  readonly pageBits: readonly number[];
  /** What `Masks.further` has for the entity. */
  readonly further: number;
  readonly numericStores: NumericStores | undefined;
  readonly otherStores: readonly Store[];
  /** Those of `otherStores`, by the same index. The values of the rest are part of `numericStores`. */
  readonly otherTemplates: readonly (RowTemplate | undefined)[];
  /** A query is in both if the entity matches on the way but not at the end, as with `Not`. It enters first. */
  readonly entering: readonly TrackedQuery[];
  readonly leaving: readonly TrackedQuery[];
}

/** A plan with one page, numeric stores alone, and no query to leave, with what it needs nearer to hand. */
export class QuickPlan {
  /** -1 if the plan is not like that. */
  readonly version: number;
  readonly page: MaskPage;
  readonly bits: number;
  readonly tableStarts: readonly number[];
  readonly columns: NumericColumns | undefined;
  readonly entering: readonly TrackedQuery[];

  constructor(plan: SpawnPlan | undefined, firstPage: MaskPage) {
    const isQuick = plan?.pages.length === 1 && plan.otherStores.length + plan.leaving.length === 0;
    const numbers = plan?.numericStores?.numbers;
    this.version = isQuick ? plan.version : -1;
    this.page = plan?.pages[0] ?? firstPage;
    this.bits = plan?.pageBits[0] ?? 0;
    this.tableStarts = plan?.numericStores?.tables ?? [];
    this.columns = numbers?.isEmpty === false ? numbers : undefined;
    this.entering = plan?.entering ?? [];
  }
}

/** Fills `needs` in. Gives no plan where the steps matter: with observers, `set(...)`, relations or `Prefab`. */
export function planSpawn(
  state: WorldState,
  calls: WorldCalls,
  items: readonly object[],
  templates: readonly RowTemplate[],
  needs: Needs,
): SpawnPlan | undefined {
  const resolved = items.map((item) => calls.resolve(item));
  const records = [...new Set(resolved)].filter((record) => record !== undefined);
  const stores = records.map(({ store }) => store).filter((store) => store !== undefined);
  needs.clear();
  for (const store of stores) needs.add(store);
  if (!resolved.every((record, index) => record?.isDirect && record.component === items[index])) return undefined;

  // Plays the steps on the masks of one imagined entity.
  const masks = state.masks.words.map(() => [0]);
  const entering = new Set(state.queries.negated.all.filter(({ filter }) => filter.matchesMasks(masks, 0, 0)));
  const leaving = new Set<TrackedQuery>();
  for (const { page, bit, queries } of records) {
    masks[page.index][0] |= bit;
    for (const query of queries.all) {
      if (query.filter.matchesMasks(masks, 0, 0)) {
        entering.add(query);
        leaving.delete(query);
      } else if (entering.has(query) || query.isRemoved) leaving.add(query);
    }
  }
  if ([...entering, ...leaving].some((query) => query.isObserved)) return undefined;

  const pages = [...new Set(records.map(({ page }) => page))];
  const pageBits = pages.map((page) => masks[page.index][0]);
  const numeric = records.map((record) => record.numeric).filter((store) => store !== undefined);
  const overrides = templates.filter(({ store }) => numeric.includes(store)).map(({ numbers }) => numbers);
  const numericStores = numeric.length === 0 ? undefined : new NumericStores(numeric, overrides);
  const otherStores = stores.filter((store) => !numeric.includes(store));
  const otherTemplates = otherStores.map((store) => templates.find((template) => template.store === store));
  return {
    version: state.version,
    pages,
    pageBits,
    further: pages.reduce((flags, { flag }) => flags | flag, 0) & ~1,
    numericStores,
    otherStores,
    otherTemplates,
    entering: [...entering],
    leaving: [...leaving],
  };
}
