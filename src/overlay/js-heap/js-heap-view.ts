// The part of the panel that is about the JS heap.
import { Chart, COLUMNS } from '../drawing/chart.js';
import { add, addFigure, Count, Label } from '../drawing/dom.js';
import type { JsHeapMeter } from './js-heap-meter.js';
import { NO_VALUE, type Numerals } from '../drawing/numerals.js';
import { COLORS } from '../drawing/styles.js';

/** The least range of the chart, so that a trickle looks flat. */
const MIN_RANGE_KILOBYTES = 4000;

/** The JS heap's size over time, its growth and its collections; or that the browser does not tell. */
export class JsHeapView {
  private readonly meter: JsHeapMeter;
  private readonly numerals: Numerals;
  private readonly chart: Chart;
  private readonly growth: Label;
  private readonly size: Label;
  private readonly collections: Count;
  private readonly element: HTMLElement;
  private untouched: Label | undefined;
  private readonly heights = new Int32Array(COLUMNS);

  constructor(headline: Node, body: Node, meter: JsHeapMeter, numerals: Numerals) {
    this.meter = meter;
    this.numerals = numerals;
    this.growth = addFigure(headline, 'growth', '/frame');
    this.growth.element.title = "Growth of the whole page's JS heap";
    this.element = add(body, 'section', 'js-heap');
    const heading = add(this.element, 'div', 'row');
    add(heading, 'span', 'title', 'JS heap');
    this.collections = new Count(heading, 'collections', 'collection seen', 'collections seen');
    this.size = new Label(heading, 'size');
    this.chart = new Chart(this.element, 'Size of the JS heap', 22);
  }

  drawHeadline(): void {
    const bytes = this.meter.bytesPerFrame();
    if (bytes < 0) this.growth.set(NO_VALUE);
    else if (this.meter.isLowerBound()) this.growth.set(this.numerals.leastBytes.of(bytes), 'warning');
    else this.growth.set(this.numerals.bytes.of(bytes));
  }

  /** The browser counts a buffer whole, so a generous budget looks like a large heap. */
  drawUntouched(bytes: number): void {
    this.untouched ??= addFigure(add(this.element, 'div', 'row'), 'untouched', ' of it is budget never touched');
    this.untouched.set(this.numerals.bytes.of(bytes));
  }

  draw(): void {
    const { chart, heights } = this;
    const { kilobytes, falls, collectionCount } = this.meter;
    const latest = kilobytes[COLUMNS - 1];
    this.size.set(this.numerals.kilobytes.of(latest));
    this.collections.set(this.numerals.count.of(collectionCount));

    let least = latest;
    let most = latest;
    for (let column = 0; column < COLUMNS; column++) {
      if (kilobytes[column] > 0) least = Math.min(least, kilobytes[column]);
      most = Math.max(most, kilobytes[column]);
    }
    const range = Math.max(MIN_RANGE_KILOBYTES, most - least);
    const base = range >> 2;
    for (let column = 0; column < COLUMNS; column++) {
      heights[column] = kilobytes[column] > 0 ? base + kilobytes[column] - least : 0;
    }
    chart.clear();
    chart.fillColumns(COLORS.jsHeap, undefined, heights, base + range);
    chart.fillColumns(COLORS.warning, undefined, falls, 5);
  }
}

export function addUnavailableJsHeap(body: Node): void {
  const heading = add(add(body, 'section', 'js-heap'), 'div', 'row');
  add(heading, 'span', 'title', 'JS heap');
  add(heading, 'span', 'muted', 'unavailable').title = 'This browser gives no precise performance.memory here.';
}
