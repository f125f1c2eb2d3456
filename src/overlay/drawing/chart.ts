// A small canvas to draw on.
import { add } from './dom.js';
import { scale } from './scale.js';
import { CHART_WIDTH } from './styles.js';

/** The values that a chart over time shows. */
export const COLUMNS = 140;

/** A canvas that is drawn in whole device pixels, with y counted from the bottom. */
export class Chart {
  width = 0;
  height = 0;
  /** Device pixels in a thin line. */
  line = 1;
  private readonly canvas: HTMLCanvasElement;
  private readonly context: CanvasRenderingContext2D | null;
  private readonly cssHeight: number;
  private pixelRatio = 0;
  private color = '';

  constructor(parent: Node, description: string, cssHeight: number) {
    this.canvas = add(parent, 'canvas', '');
    this.canvas.setAttribute('role', 'img');
    this.canvas.setAttribute('aria-label', description);
    this.canvas.style.height = `${cssHeight}px`;
    this.context = this.canvas.getContext('2d');
    this.cssHeight = cssHeight;
  }

  /** The pixel ratio changes with zoom, and from one monitor to another. */
  isBlurred(): boolean {
    return devicePixelRatio !== this.pixelRatio;
  }

  /** Starts a drawing, at the present pixel ratio. */
  clear(): void {
    if (this.isBlurred()) {
      this.pixelRatio = devicePixelRatio;
      this.canvas.width = this.width = Math.round(CHART_WIDTH * devicePixelRatio) | 0;
      this.canvas.height = this.height = Math.round(this.cssHeight * devicePixelRatio) | 0;
      this.line = Math.max(1, Math.round(devicePixelRatio)) | 0;
      this.color = '';
    }
    this.context?.clearRect(0, 0, this.width, this.height);
  }

  fill(color: string, left: number, right: number, bottom: number, top: number): void {
    if (!this.context || top <= bottom || right <= left) return;
    if (color !== this.color) this.context.fillStyle = this.color = color;
    this.context.fillRect(left, this.height - top, right - left, top - bottom);
  }

  /** Draws a column for each pair of bounds, on a scale up to `limit`. Neighbours that are alike are drawn as one. */
  fillColumns(color: string, lows: Int32Array | undefined, highs: Int32Array, limit: number): void {
    const columns = highs.length;
    let first = 0;
    let bottom = 0;
    let top = 0;
    for (let column = 0; column <= columns; column++) {
      const nextBottom = column < columns && lows ? this.yOf(lows[column], limit) : 0;
      const nextTop = column < columns ? this.yOf(highs[column], limit) : 0;
      if (nextBottom === bottom && nextTop === top) continue;
      this.fill(color, scale(first, this.width, columns), scale(column, this.width, columns), bottom, top);
      first = column;
      bottom = nextBottom;
      top = nextTop;
    }
  }

  /** Draws a line across the chart, at `value` on a scale up to `limit`. */
  rule(color: string, value: number, limit: number): void {
    const top = Math.max(this.line, this.yOf(value, limit));
    this.fill(color, 0, this.width, top - this.line, top);
  }

  private yOf(value: number, limit: number): number {
    return value <= 0 ? 0 : value >= limit ? this.height : scale(value, this.height, limit);
  }
}

/** Drops a history's oldest value and adds `value` as its newest. */
export function shiftIn(history: Int32Array, value: number): void {
  history.copyWithin(0, 1);
  history[history.length - 1] = value;
}
