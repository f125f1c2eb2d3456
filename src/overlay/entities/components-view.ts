// How many entities have each component.
import type { Store } from '../../stores/store.js';
import { add, addButton, addName, Label } from '../drawing/dom.js';
import type { Numerals } from '../drawing/numerals.js';

/** A count for each of a memory's components, in the order of their declaration. Each is a button. */
export class ComponentsView {
  private readonly stores: readonly Store[];
  private readonly numerals: Numerals;
  private readonly onPress: (store: Store) => void;
  private readonly list: HTMLElement;
  private readonly counts: Label[] = [];

  constructor(body: Node, stores: readonly Store[], numerals: Numerals, onPress: (store: Store) => void) {
    this.stores = stores;
    this.numerals = numerals;
    this.onPress = onPress;
    const element = add(body, 'section', 'components');
    const heading = add(element, 'div', 'row');
    add(heading, 'span', 'title', 'Components');
    add(heading, 'span', 'muted', 'entities with each');
    this.list = add(element, 'div', 'component-list');
  }

  draw(): void {
    const { stores, counts } = this;
    while (counts.length < stores.length) counts.push(this.addRow(stores[counts.length]));
    for (let index = 0; index < counts.length; index++)
      counts[index].set(this.numerals.count.of(stores[index].liveCount));
  }

  private addRow(store: Store): Label {
    const row = addButton(this.list, 'row component', `Show an entity with ${store.name}`);
    row.addEventListener('click', () => this.onPress(store));
    addName(row, store.name);
    return new Label(row, 'muted');
  }
}
