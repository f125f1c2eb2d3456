// Stands in for the `Set` of components that bitECS keeps for each entity.
import { finishChange } from '../../world/changes/components.js';
import { PREFAB } from '../../world/entities/entity-table.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { WILDCARD } from '../bitecs-world.js';
import { attachAfterMask } from './component-hooks.js';
import { override } from './override.js';
import type { StockCall } from './stock-call.js';

/** Longer lists are rare, and keeping one of each length would take memory by the square. */
const MAX_KEPT_LENGTH = 64;

/**
 * bitECS uses a list at once, to copy it or to change one thing. So one array of each length will do, and it is a real
 * array, which `Array.from` copies with no garbage but the copy.
 */
export class ComponentLists {
  private readonly byLength = new Map<number, unknown[]>();
  private eid = 0;
  private readonly methods = {
    add: (component: unknown): void => this.edit(component, true),
    delete: (component: unknown): void => this.edit(component, false),
    has(this: unknown[], component: unknown): boolean {
      return this.includes(component);
    },
  };

  constructor(
    private readonly state: AdoptedWorld,
    private readonly call: StockCall,
  ) {}

  get(eid: number): unknown[] | undefined {
    const { state, call } = this;
    const { contents } = state.items;
    if (call.phase === 'removed') call.phase = 'free';
    const isRead = call.phase === 'free' && !call.willEditList;
    call.willEditList = false;
    if (!(state.entities.births[eid] > 0)) return undefined;
    this.eid = eid;
    if (isRead) contents.list(eid);
    const length = isRead ? contents.listedCount : 0;
    const list = this.byLength.get(length) ?? override(contents.listed.slice(0, length), this.methods);
    if (length <= MAX_KEPT_LENGTH) this.byLength.set(length, list);
    for (let index = 0; index < length; index++) list[index] = contents.listed[index];
    return list;
  }

  private edit(component: unknown, isAdded: boolean): void {
    const { state, eid } = this;
    const record = state.components.records.get(component);
    if (record === undefined || this.call.phase !== 'free') return;
    if (record === state.prefab) this.setPrefab(isAdded);
    // For a prefab bitECS skips the queries, which is where other entities get their row.
    if (isAdded && record.isOn(eid) && record.store?.rows.has(eid) === false) attachAfterMask(record, eid);
    finishChange(state, eid, record, isAdded);
  }

  /** A prefab keeps the order of its components, which its instances get them in. */
  private setPrefab(isPrefab: boolean): void {
    const { state, eid } = this;
    state.relationOf(WILDCARD);
    state.relating.dropContents(eid);
    state.entities.status[eid] &= ~PREFAB;
    if (!isPrefab) return;
    state.entities.status[eid] |= PREFAB;
    for (const record of state.components.byId) {
      const { page, bit } = record;
      if ((page.settled[eid] & bit & ~page.markBits) !== 0) finishChange(state, eid, record, true);
    }
  }
}
