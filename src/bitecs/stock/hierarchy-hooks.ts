// Lets bitECS's own hierarchy calls read our depths, which they find complete.
import { FAR, type Depths } from '../../world/relations/depths.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { depthOf, trackDepths } from '../terms/hierarchy.js';
import { override } from './override.js';
import type { StockCall } from './stock-call.js';

/** What bitECS has for an entity outside the hierarchy. Asked for its depth, it writes one. */
const NO_DEPTH = 0xffffffff;

function createView(state: AdoptedWorld, depths: Depths): object {
  const readDepth = (eid: number): number => (depths.rankOf(eid) === FAR ? NO_DEPTH : depths.rankOf(eid));
  return {
    depths: new Proxy(
      {},
      {
        get: (_, key) => (key === 'length' ? Infinity : readDepth(Number(key))),
        set: (_, key) => (depthOf(state, depths, Number(key)), true),
      },
    ),
    dirty: { dense: [] },
    depthToEntities: {
      has: (): boolean => true,
      get: (depth: number) => ({
        add(): void {},
        get dense(): Uint32Array {
          return depths.listLevel(depth, state.sorted);
        },
      }),
    },
    get maxDepth(): number {
      return depths.findMaxDepth();
    },
  };
}

export function hookHierarchies(state: AdoptedWorld, call: StockCall): void {
  const { context } = state;
  override(context.hierarchyActiveRelations, {
    has(): boolean {
      const { phase } = call;
      if (phase !== 'free') call.phase = phase === 'adding' ? 'free' : 'removed';
      return phase === 'free';
    },
  });
  override(context.hierarchyData, {
    has: (): boolean => true,
    get: (relation: unknown): object => createView(state, trackDepths(state, state.registry, relation)),
  });
  override(context.hierarchyQueryCache, { set(): void {} });
}
