// The part of the panel that is about the tables beside the heap.
import type { TableReport } from '../../profiler/report/memory-report.js';
import { add, addFigure, Label } from '../drawing/dom.js';
import type { Numerals } from '../drawing/numerals.js';

/** Their total, and the largest of them. */
export class TablesView {
  private readonly total: Label;
  private readonly largest: Label;
  private readonly largestName: Label;

  constructor(
    parent: Node,
    private readonly tables: readonly TableReport[],
    private readonly numerals: Numerals,
  ) {
    const row = add(add(parent, 'section', 'tables'), 'div', 'row');
    add(row, 'span', 'title', 'Tables').title = "The world's own tables and its snapshots, which lie beside the heap";
    this.largestName = new Label(row, 'muted largest-name');
    this.largest = addFigure(row, 'largest', ' of');
    this.total = new Label(row, 'total');
  }

  draw(): void {
    const { tables, numerals } = this;
    let total = 0;
    let most = -1;
    let name = '';
    for (let index = 0; index < tables.length; index++) {
      const { bytes } = tables[index];
      total += bytes;
      if (bytes <= most) continue;
      most = bytes;
      name = tables[index].name;
    }
    this.total.set(numerals.bytes.of(total));
    this.largest.set(numerals.bytes.of(most));
    this.largestName.set(name);
  }
}
