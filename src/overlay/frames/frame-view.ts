// The part of the panel that is about time.
import type { Profiler } from '../../profiler/timing/profiler.js';
import type { Section } from '../../profiler/timing/section.js';
import { Ranking, type Series } from '../../profiler/timing/series.js';
import { add, addFigure, addName, addSwatch, Count, Label } from '../drawing/dom.js';
import { FrameGraph, sectionColor } from './frame-graph.js';
import { NO_VALUE, type Numerals } from '../drawing/numerals.js';
import { scale } from '../drawing/scale.js';
import { COLORS } from '../drawing/styles.js';

const PERCENTS = [50, 95, 99, 100];
const INDENT_PX = 8;
const MAX_INDENTS = 5;

interface TimingRow {
  readonly series: Series;
  /** A longer time is shown as a fault. */
  readonly limitUs: number;
  readonly cells: readonly Label[];
}

/** The frame graph, the percentiles of each section, and the counts of slow frames. */
export class FrameView {
  private readonly profiler: Profiler;
  private readonly hasCpuTime: boolean;
  private readonly numerals: Numerals;
  private readonly ranking: Ranking;
  private readonly graph: FrameGraph;
  private readonly table: HTMLElement;
  private readonly rate: Label;
  private readonly time: Label;
  private readonly frames: Count;
  private readonly overBudget: Label | undefined;
  private readonly late: Label;
  private sections: Section[] = [];
  private rows: TimingRow[] = [];
  private typicalUs = 0;

  constructor(headline: Node, body: Node, profiler: Profiler, hasCpuTime: boolean, numerals: Numerals) {
    this.profiler = profiler;
    this.hasCpuTime = hasCpuTime;
    this.numerals = numerals;
    this.ranking = new Ranking(profiler.window);
    this.rate = addFigure(headline, 'rate', ' fps');
    this.time = addFigure(headline, 'time', ' ms');
    this.time.element.title = hasCpuTime ? 'Median CPU time' : 'Median interval';

    const element = add(body, 'section', 'frames');
    this.graph = new FrameGraph(element, profiler, numerals);
    const heading = add(element, 'div', 'row timing muted');
    add(heading, 'span', 'name', 'ms');
    for (const percent of PERCENTS) add(heading, 'span', 'cell', percent === 100 ? 'max' : `p${percent}`);
    this.table = add(element, 'div', 'timings');
    const counts = add(element, 'div', 'row counts');
    this.frames = new Count(counts, 'frame-count', 'frame', 'frames');
    this.overBudget = hasCpuTime ? addFigure(counts, 'over-budget', ' over budget') : undefined;
    this.late = addFigure(counts, 'late', ' late');
    this.buildRows();
  }

  drawHeadline(): void {
    const { profiler, ranking, numerals } = this;
    const intervalsUs = profiler.interval.valuesUs;
    // The rate is that of the last second, so that it follows the game even where the window is long.
    let frames = 0;
    let spanUs = 0;
    for (let age = 0; age < profiler.window && spanUs < 1_000_000; age++) {
      const intervalUs = intervalsUs[(profiler.slot + profiler.window - age) % profiler.window];
      if (intervalUs < 0) continue;
      frames++;
      spanUs += intervalUs;
    }
    this.rate.set(spanUs === 0 ? NO_VALUE : numerals.count.of((scale(frames, 2_000_000, spanUs) + 1) >> 1));
    const row = this.rows[this.hasCpuTime ? 1 : 0];
    ranking.rank(row.series);
    this.showPercentile(this.time, 50, row);
  }

  draw(): void {
    const { profiler, ranking } = this;
    const { count } = this.numerals;
    if (this.sections.length !== profiler.sections.length - 1) this.buildRows();
    this.typicalUs = 0;
    for (let index = 0; index < this.rows.length; index++) {
      const row = this.rows[index];
      ranking.rank(row.series);
      for (let cell = 0; cell < PERCENTS.length; cell++) this.showPercentile(row.cells[cell], PERCENTS[cell], row);
      this.typicalUs = Math.max(this.typicalUs, ranking.percentileUs(95));
    }
    this.drawGraph();
    this.frames.set(count.of(profiler.frameCount));
    this.overBudget?.set(count.of(profiler.overBudgetCount), profiler.overBudgetCount > 0 ? 'warning' : '');
    this.late.set(count.of(profiler.lateCount), profiler.lateCount > 0 ? 'warning' : '');
  }

  drawGraph(): void {
    this.graph.draw(this.sections, this.typicalUs);
  }

  private showPercentile(label: Label, percent: number, row: TimingRow): void {
    const timeUs = this.ranking.percentileUs(percent);
    const text = this.ranking.count === 0 ? NO_VALUE : this.numerals.milliseconds(timeUs);
    label.set(text, timeUs > row.limitUs ? 'danger' : '');
  }

  private buildRows(): void {
    const { interval, frame, budgetUs, lateUs } = this.profiler;
    this.sections = frame.descendants();
    this.table.replaceChildren();
    this.rows = [this.addRow('Interval', COLORS.interval, 0, interval, lateUs)];
    if (!this.hasCpuTime) return;
    for (const section of [frame, ...this.sections]) {
      const name = section === frame ? 'CPU' : section.name;
      this.rows.push(this.addRow(name, sectionColor(section), section.depth + 1, section.total, budgetUs));
    }
  }

  private addRow(name: string, color: string, indents: number, series: Series, limitUs: number): TimingRow {
    const row = add(this.table, 'div', 'row timing');
    addSwatch(row, color).style.marginLeft = `${Math.min(indents, MAX_INDENTS) * INDENT_PX}px`;
    addName(row, name);
    return { series, limitUs, cells: PERCENTS.map(() => new Label(row, 'cell')) };
  }
}
