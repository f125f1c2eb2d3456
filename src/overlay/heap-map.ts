import type { Heap } from '../heap/heap.js';
import { Chart } from './chart.js';
import { add } from './dom.js';
import { scale } from './scale.js';
import { COLORS, seriesColor } from './styles.js';

export class HeapMap {
  private readonly heap: Heap;
  private readonly chart: Chart;

  constructor(parent: Node, heap: Heap) {
    this.heap = heap;
    const element = add(parent, 'section', 'heap-map');
    add(add(element, 'div', 'row'), 'span', 'title', 'Heap map');
    this.chart = new Chart(element, 'Regions of the heap', 12);
  }

  draw(): void {
    const { chart, heap } = this;
    chart.clear();
    for (let index = 0; index < heap.regions.length; index++) {
      const { address, bytes, owner } = heap.regions[index];
      const left = scale(address, chart.width, heap.usedBytes);
      const right = scale(address + bytes, chart.width, heap.usedBytes);
      chart.fill(owner ? COLORS.free : seriesColor(index), left, right, 0, chart.height);
    }
  }
}
