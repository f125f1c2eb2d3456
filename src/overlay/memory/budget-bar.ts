// The bar of one budget.
import { add, addName, Label, type Level } from '../drawing/dom.js';
import type { Numerals } from '../drawing/numerals.js';
import { scale } from '../drawing/scale.js';

/** Above the share that a suggested budget's peak takes. */
const WARNING_PERCENT = 85;

/** One budget's use, peak and capacity. It warns by the peak, since a redraw would miss a short spike. */
export class BudgetBar {
  private readonly numerals: Numerals;
  private readonly numeral: Numerals['count'];
  private readonly element: HTMLElement;
  private readonly usedBar: HTMLElement;
  private readonly peakBar: HTMLElement;
  private readonly state: Label;
  private readonly used: Label;
  private readonly peak: Label;
  private readonly capacity: Label;
  private usedPercent = -1;
  private peakPercent = -1;
  private level: Level = '';

  constructor(parent: Node, name: string, unit: 'count' | 'bytes', numerals: Numerals) {
    this.numerals = numerals;
    this.numeral = numerals[unit];
    this.element = add(parent, 'div', 'row budget');
    this.usedBar = add(this.element, 'div', 'used');
    this.peakBar = add(this.element, 'div', 'peak');
    addName(this.element, name);
    this.state = new Label(this.element, 'state');
    this.used = new Label(this.element, 'amount');
    this.peak = new Label(this.element, 'amount muted');
    this.capacity = new Label(this.element, 'amount muted');
  }

  draw(used: number, peak: number, capacity: number, warns: boolean): void {
    const { percent } = this.numerals;
    const usedPercent = Math.min(100, scale(used, 100, capacity));
    const peakPercent = Math.min(100, scale(peak, 100, capacity));
    const level = !warns || peakPercent < WARNING_PERCENT ? '' : peak < capacity ? 'warning' : 'danger';
    if (usedPercent !== this.usedPercent) this.usedBar.style.width = percent.of((this.usedPercent = usedPercent));
    if (peakPercent !== this.peakPercent) this.peakBar.style.width = percent.of((this.peakPercent = peakPercent));
    if (level !== this.level) this.element.setAttribute('data-level', (this.level = level));
    if (level === 'danger') this.state.set(usedPercent < WARNING_PERCENT ? 'was full' : 'full', level);
    else this.state.set(level === 'warning' ? percent.of(peakPercent) : '', level);
    this.used.set(this.numeral.of(used));
    this.peak.set(this.numeral.of(peak));
    this.capacity.set(this.numeral.of(capacity));
  }
}
