// Spawning an archetype by its plan.
import type { WorldCalls } from '../world/world-calls.js';
import { Needs } from '../stores/needs.js';
import type { RowTemplate } from '../stores/row-template.js';
import { freeId, peekId, takeId } from '../world/entities/entity-index.js';
import { planSpawn, type SpawnPlan } from './spawn-plan.js';
import { ARCHETYPE } from './component-object.js';
import type { WorldState } from '../world/world-state.js';

export class Spawner {
  readonly [ARCHETYPE] = true;
  protected readonly needs = new Needs();
  protected plan: SpawnPlan | undefined = undefined;
  private version = -1;
  /** It has a `set(...)` or a pair, which may write over a template's values. */
  private mayOverwrite = false;

  /** @param templates At most one for each of the components. */
  constructor(
    protected readonly state: WorldState,
    protected readonly calls: WorldCalls,
    protected readonly components: readonly object[],
    protected readonly templates: readonly RowTemplate[],
  ) {
    this.replan();
  }

  spawn(): number {
    return this.add(true);
  }

  trySpawn(): number {
    const { entities } = this.state;
    return this.needsOfOne().isMet() && peekId(entities.index) <= entities.limit ? this.add(false) : 0;
  }

  /** It also brings the plan up to date. */
  protected needsOfOne(): Pick<Needs, 'isMet' | 'require'> {
    if (this.version !== this.state.version) this.replan();
    return this.plan === undefined ? this.calls.needsOfAll(this.components) : this.needs;
  }

  /** Without `must`, it returns 0 where a list does not fit. */
  protected add(must: boolean): number {
    const { state } = this;
    const { entities } = state;
    if (this.version !== state.version) this.replan();
    const { plan } = this;
    const eid = peekId(entities.index);
    if (plan === undefined || eid > entities.limit || entities.births[eid] !== 0) return this.addStepByStep(eid, must);

    const { pages, pageBits, numericStores, otherStores, entering, leaving } = plan;
    if (otherStores.length === 0) takeId(entities.index);
    else if (!this.takeOtherRows(plan, eid, must)) return plan.version === state.version ? 0 : this.add(must);
    if (eid > entities.highestEid) state.admit(eid);
    numericStores?.attach(eid);
    entities.stamp(eid);
    for (let index = 0; index < pages.length; index++)
      pages[index].has[eid] = pages[index].settled[eid] = pageBits[index];
    if (plan.further !== 0) state.masks.further[eid] |= plan.further;
    for (let index = 0; index < entering.length; index++) entering[index].enterQuickly(eid);
    for (let index = 0; index < leaving.length; index++) leaving[index].leave(eid);
    return eid;
  }

  /**
   * Takes the id and its rows in the stores that are not numeric, all or none. The id goes first, since a pool's `create`
   * may spawn. False if a list does not fit, or if that callback has outdated the plan.
   */
  private takeOtherRows({ otherStores, otherTemplates, version }: SpawnPlan, eid: number, must: boolean): boolean {
    const { state } = this;
    const { index: ids } = state.entities;
    let isDone = false;
    this.needs.require();
    takeId(ids);
    try {
      for (let index = 0; index < otherStores.length; index++) otherStores[index].attach(eid);
      for (let index = 0; index < otherTemplates.length; index++) {
        const template = otherTemplates[index];
        if (!template.write(template.store.rows.rowOf(eid), must)) return false;
      }
      return (isDone = version === state.version);
    } finally {
      if (!isDone) {
        for (let index = otherStores.length - 1; index >= 0; index--) otherStores[index].detach(eid);
        freeId(ids, eid);
      }
    }
  }

  /** The templates' rows are filled first, so that nothing fails half-way and observers see the values. */
  private addStepByStep(eid: number, must: boolean): number {
    const { calls, components, templates } = this;
    if (!must && !calls.valuesFit(components)) return 0;
    if (templates.length === 0 || eid > this.state.entities.limit) return calls.addEntity(components);
    calls.needsOfAll(components).require();
    try {
      for (let index = 0; index < templates.length; index++) {
        if (!templates[index].write(templates[index].store.prepare(eid), must)) return 0;
      }
      calls.addEntity(components);
    } finally {
      for (let index = 0; index < templates.length; index++) templates[index].store.abandon(eid);
    }
    if (!this.mayOverwrite) return eid;
    for (let index = 0; index < templates.length; index++) {
      const { rows } = templates[index].store;
      if (rows.has(eid)) templates[index].write(rows.rowOf(eid), true);
    }
    return eid;
  }

  private replan(): void {
    const { state, calls, components } = this;
    this.plan = planSpawn(state, calls, components, this.templates, this.needs);
    this.mayOverwrite = components.some((item) => calls.resolve(item)?.component !== item);
    this.version = state.version;
  }
}
