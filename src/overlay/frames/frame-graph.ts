// The graph of the latest frames.
import type { Profiler } from '../../profiler/timing/profiler.js';
import type { Section } from '../../profiler/timing/section.js';
import type { Series } from '../../profiler/timing/series.js';
import { Chart, COLUMNS } from '../drawing/chart.js';
import { add, addFigure, type Label } from '../drawing/dom.js';
import type { Numerals } from '../drawing/numerals.js';
import { scale } from '../drawing/scale.js';
import { COLORS, seriesColor } from '../drawing/styles.js';

export function sectionColor(section: Section): string {
  return section.parent ? seriesColor(section.id - 1) : COLORS.cpu;
}

/** The latest frames: each one's interval, and in front of it its CPU time, stacked by section. */
export class FrameGraph {
  private readonly profiler: Profiler;
  private readonly numerals: Numerals;
  private readonly chart: Chart;
  private readonly axis: HTMLElement;
  private readonly budget: Label;
  private readonly lowsUs: Int32Array;
  private readonly highsUs: Int32Array;
  private limitUs = 0;

  constructor(parent: Node, profiler: Profiler, numerals: Numerals) {
    this.profiler = profiler;
    this.numerals = numerals;
    const plot = add(parent, 'div', 'plot');
    this.chart = new Chart(plot, 'Frame times', 64);
    this.axis = add(plot, 'div', 'axis');
    this.budget = addFigure(this.axis, 'limit', ' ms budget');
    this.lowsUs = new Int32Array(Math.min(COLUMNS, profiler.window));
    this.highsUs = this.lowsUs.slice();
  }

  /** The scale doubles until `typicalUs` fits, so that one long frame is cut off and does not flatten the rest. */
  draw(sections: readonly Section[], typicalUs: number): void {
    const { chart, profiler, lowsUs, highsUs } = this;
    let limitUs = scale(profiler.budgetUs, 5, 4);
    while (limitUs < typicalUs && limitUs < 1 << 28) limitUs *= 2;
    if (limitUs !== this.limitUs) {
      this.limitUs = limitUs;
      this.budget.set(this.numerals.milliseconds(profiler.budgetUs));
      this.axis.style.bottom = this.numerals.percent.of(scale(profiler.budgetUs, 100, limitUs) + 1);
    }

    chart.clear();
    highsUs.fill(0);
    this.stack(profiler.interval);
    chart.fillColumns(COLORS.interval, undefined, highsUs, limitUs);
    for (let column = 0; column < highsUs.length; column++) if (highsUs[column] <= profiler.lateUs) highsUs[column] = 0;
    chart.fillColumns(COLORS.late, undefined, highsUs, limitUs);

    highsUs.fill(0);
    for (let index = 0; index <= sections.length; index++) {
      const section = index < sections.length ? sections[index] : profiler.frame;
      this.stack(section.self);
      chart.fillColumns(sectionColor(section), lowsUs, highsUs, limitUs);
    }
    chart.rule(COLORS.text, profiler.budgetUs, limitUs);
  }

  /** Puts a series' latest frames on top of the last band. */
  private stack(series: Series): void {
    const { lowsUs, highsUs } = this;
    const { slot, window } = this.profiler;
    const first = slot + 1 + window - highsUs.length;
    lowsUs.set(highsUs);
    for (let column = 0; column < highsUs.length; column++) {
      highsUs[column] += Math.max(0, series.valuesUs[(first + column) % window]);
    }
  }
}
