// One entity's values, and the controls that choose it.
import { showRow } from '../../stores/row-values.js';
import type { Store } from '../../stores/store.js';
import { add, addButton, addName, Label } from '../drawing/dom.js';
import type { Panel } from '../panel.js';
import { valueText } from './value-text.js';

/** Values by component and then by field. It may throw where there is no such entity. */
export type Inspect = (eid: number) => Readonly<Record<string, object>>;

/** A component's name, and the name and text of each field. */
type Group = readonly [string, readonly (readonly [string, string])[]];

/** Shows `panel.entity`. While that is 0 it does no work and makes no garbage. */
export class EntityView {
  private readonly panel: Panel;
  private readonly stores: readonly Store[];
  private readonly inspect: Inspect | undefined;
  private readonly input: HTMLInputElement;
  private readonly values: HTMLElement;
  private labels: Label[] = [];
  private drawnEntity = 0;
  /** The names that the rows were built for. */
  private shape = '';

  constructor(panel: Panel, stores: readonly Store[], inspect: Inspect | undefined) {
    this.panel = panel;
    this.stores = stores;
    this.inspect = inspect;
    const element = add(panel.body, 'section', 'entity');
    const picker = add(element, 'div', 'row picker');
    add(picker, 'span', 'title', 'Entity');
    addButton(picker, 'icon previous', 'Previous entity').addEventListener('click', () => this.step(-1));
    this.input = this.addInput(picker);
    addButton(picker, 'icon next', 'Next entity').addEventListener('click', () => this.step(1));
    addButton(picker, 'icon close', 'Show no entity').addEventListener('click', () => this.choose(0));
    this.values = add(element, 'div', 'values');
  }

  /** Goes round the entities that have `store`, or any of the memory's components. Without a memory, round all ids. */
  step(direction: 1 | -1, store?: Store): void {
    const { entity } = this.panel;
    if (this.stores.length === 0) return this.choose(Math.max(0, entity + direction));
    const stores = store ? [store] : this.stores;
    const idCount = stores[0].rows.table.length;
    for (let distance = 1; distance <= idCount; distance++) {
      const eid = (entity + idCount + direction * distance) % idCount;
      if (stores.some(({ rows }) => rows.has(eid))) return this.choose(eid);
    }
  }

  draw(): void {
    const { entity } = this.panel;
    if (entity !== this.drawnEntity) this.input.value = entity === 0 ? '' : String(entity);
    if (entity !== 0 || this.drawnEntity !== 0) this.drawValues(entity);
    this.drawnEntity = entity;
  }

  private addInput(picker: Node): HTMLInputElement {
    const input = add(picker, 'input', '');
    Object.assign(input, { inputMode: 'numeric', maxLength: 9, placeholder: 'id', ariaLabel: 'Entity id' });
    input.addEventListener('input', () => {
      input.value = input.value.replace(/\D/g, '');
      this.choose(Number(input.value));
    });
    input.addEventListener('keydown', (event) => {
      // Digits and arrows are not the game's while an id is typed.
      event.stopPropagation();
      if (event.key === 'Enter' || event.key === 'Escape') input.blur();
    });
    return input;
  }

  private choose(eid: number): void {
    this.panel.entity = eid;
    this.draw();
    this.values.parentElement?.scrollIntoView({ block: 'nearest' });
  }

  private drawValues(eid: number): void {
    let groups: Group[] = [];
    let absence = eid === 0 ? '' : `Entity ${eid} has no components here.`;
    try {
      if (eid !== 0) groups = this.read(eid);
    } catch (error) {
      absence = error instanceof Error ? error.message : String(error);
    }
    const shape = JSON.stringify([absence, groups.map(([name, fields]) => [name, fields.map(([key]) => key)])]);
    if (shape !== this.shape) this.buildRows(groups, absence);
    this.shape = shape;
    for (const [index, [, text]] of groups.flatMap(([, fields]) => fields).entries()) {
      // A long value is cut short, so its tooltip has the whole.
      this.labels[index].set((this.labels[index].element.title = text));
    }
  }

  private read(eid: number): Group[] {
    const components = this.inspect
      ? Object.entries(this.inspect(eid))
      : this.stores.filter(({ rows }) => rows.has(eid)).map((store) => [store.name, showRow(store, eid)] as const);
    return components.map(([name, fields]) => [
      name,
      Object.entries(fields).map(([key, value]) => [key, valueText(value)]),
    ]);
  }

  private buildRows(groups: readonly Group[], absence: string): void {
    this.values.replaceChildren();
    if (groups.length === 0 && absence) add(this.values, 'div', 'absence muted', absence);
    this.labels = groups.flatMap(([name, fields]) => {
      addName(add(this.values, 'div', 'row group'), name);
      return fields.map(([key]) => {
        const row = add(this.values, 'div', 'row field');
        addName(row, key);
        return new Label(row, 'shown');
      });
    });
  }
}
