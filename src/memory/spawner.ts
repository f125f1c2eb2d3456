// Spawning an archetype by its plan.
import type { WorldCalls } from '../world/world-calls.js';
import { Needs } from '../stores/needs.js';
import * as rows from '../stores/rows.js';
import type { RowTemplate } from '../stores/row-template.js';
import { peekId, takeId } from '../world/entities/entity-index.js';
import { planSpawn, QuickPlan, type SpawnPlan } from './spawn-plan.js';
import { ARCHETYPE } from './component-object.js';
import type { WorldState } from '../world/world-state.js';

const { takeEntityRow } = rows;

export class Spawner {
  readonly [ARCHETYPE] = true;
  protected readonly needs = new Needs();
  protected plan: SpawnPlan | undefined = undefined;
  private quick: QuickPlan;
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
    this.quick = this.replan();
  }

  spawn(): number {
    return this.addQuickly() || this.add(true);
  }

  trySpawn(): number {
    const { entities } = this.state;
    const eid = this.addQuickly();
    if (eid !== 0) return eid;
    return this.needsOfOne().isMet() && peekId(entities.index) <= entities.limit ? this.add(false) : 0;
  }

  /** The usual case, written out. Or else 0. */
  private addQuickly(): number {
    const { state, quick } = this;
    if (quick.version !== state.version) return 0;
    const { page, bits, tableStarts, columns, entering } = quick;
    const { has, settled, heapWords } = page;
    const eid = state.entities.reuseId();
    if (eid === 0) return 0;
    has[eid] = settled[eid] = bits;
    if (page.flag !== 1) state.masks.further[eid] |= page.flag;
    for (let index = 0; index < tableStarts.length; index++) takeEntityRow(heapWords, tableStarts[index], eid);
    columns?.writeDefaults(eid);
    for (let index = 0; index < entering.length; index++) entering[index].enterQuickly(eid);
    return eid;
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
    // No code of the user's may run while a plan is half done, so a pool that would call `create` rules it out.
    if (plan === undefined || eid > entities.limit || entities.births[eid] !== 0 || !this.needs.isReady()) {
      return this.addStepByStep(eid, must);
    }

    const { pages, pageBits, numericStores, otherStores, entering, leaving } = plan;
    if (otherStores.length > 0 && !this.prepareRows(plan, eid, must)) return 0;
    takeId(entities.index);
    if (eid > entities.highestEid) state.admit(eid);
    for (let index = 0; index < otherStores.length; index++) otherStores[index].attach(eid);
    numericStores?.attach(eid);
    entities.stamp(eid);
    for (let index = 0; index < pages.length; index++)
      pages[index].has[eid] = pages[index].settled[eid] = pageBits[index];
    if (plan.further !== 0) state.masks.further[eid] |= plan.further;
    for (let index = 0; index < entering.length; index++) entering[index].enterQuickly(eid);
    for (let index = 0; index < leaving.length; index++) leaving[index].leave(eid);
    return eid;
  }

  /** Fills the rows of the stores that are not numeric, all or none. After that nothing can fail. */
  private prepareRows({ otherStores, otherTemplates }: SpawnPlan, eid: number, must: boolean): boolean {
    let isDone = false;
    this.needs.require();
    try {
      for (let index = 0; index < otherStores.length; index++) {
        const row = otherStores[index].prepare(eid);
        if (otherTemplates[index]?.write(row, must) === false) return false;
      }
      return (isDone = true);
    } finally {
      if (!isDone) for (let index = 0; index < otherStores.length; index++) otherStores[index].abandon(eid);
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
      const { store } = templates[index];
      if (store.rows.has(eid)) templates[index].write(store.rows.rowOf(eid), true);
    }
    return eid;
  }

  private replan(): QuickPlan {
    const { state, calls, components } = this;
    this.plan = planSpawn(state, calls, components, this.templates, this.needs);
    this.mayOverwrite = components.some((item) => calls.resolve(item)?.component !== item);
    this.version = state.version;
    return (this.quick = new QuickPlan(this.plan, state.masks.first));
  }
}
