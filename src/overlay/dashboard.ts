// The overlay's views, and when each is redrawn.
import { Profiler } from '../profiler/timing/profiler.js';
import { ComponentsView } from './entities/components-view.js';
import { EntityView, type Inspect } from './entities/entity-view.js';
import { FrameView } from './frames/frame-view.js';
import { isPrecise, JsHeapMeter, readJsHeap } from './js-heap/js-heap-meter.js';
import { addUnavailableJsHeap, JsHeapView } from './js-heap/js-heap-view.js';
import { MemoryView, type WatchedMemory } from './memory/memory-view.js';
import { Numerals } from './drawing/numerals.js';
import type { Panel } from './panel.js';

/** Chromium renews `performance.memory` at most every 50 ms. */
const SAMPLE_MS = 83;
const REDRAW_MS = 333;
/** Layout and paint cost more than all the script, so only the frame graph and an entity move at every redraw. */
const REDRAWS_PER_TEXT = 3;

/** What an overlay shows. Any may be left out. */
export interface OverlaySources {
  /** Without one the overlay times the page's animation frames itself, and has no CPU time or sections. */
  readonly profiler?: Profiler | undefined;
  /** The result of `createMemory`. */
  readonly memory?: WatchedMemory | undefined;
  /**
   * Gives the values of the entity that is shown, as `(eid) => inspect(world, eid)` does. Without it only the memory's
   * components show, and no relations or plain ones.
   */
  readonly inspect?: Inspect | undefined;
}

/** Fills a panel with the views of one set of sources, and keeps them current while it runs. */
export class Dashboard {
  private readonly panel: Panel;
  private readonly profiler: Profiler;
  private readonly timesFrames: boolean;
  private readonly meter = new JsHeapMeter();
  private readonly frameView: FrameView;
  private readonly jsHeapView: JsHeapView | undefined;
  private readonly memoryView: MemoryView | undefined;
  private readonly componentsView: ComponentsView | undefined;
  private readonly entityView: EntityView | undefined;
  private timers: number[] = [];
  private animationFrame = 0;
  private redrawPhase = 0;
  private framesSinceSample = 0;

  constructor(panel: Panel, { profiler, memory, inspect }: OverlaySources, refreshHz: number) {
    const { headline, body } = panel;
    const numerals = new Numerals();
    this.panel = panel;
    this.profiler = profiler ?? new Profiler({ refreshHz });
    this.timesFrames = !profiler;
    headline.replaceChildren();
    body.replaceChildren();
    this.frameView = new FrameView(headline, body, this.profiler, !!profiler, numerals);
    this.jsHeapView = isPrecise(readJsHeap()) ? new JsHeapView(headline, body, this.meter, numerals) : undefined;
    if (!this.jsHeapView) addUnavailableJsHeap(body);
    this.memoryView = memory && new MemoryView(body, memory, numerals);
    const stores = memory?.inventory.stores;
    this.componentsView =
      stores && new ComponentsView(body, stores, numerals, (store) => this.entityView?.step(1, store));
    this.entityView = (stores || inspect) && new EntityView(panel, stores ?? [], inspect);
  }

  start(): void {
    if (this.timers.length > 0) return;
    this.timers.push(window.setInterval(this.redraw, REDRAW_MS));
    if (this.jsHeapView) this.timers.push(window.setInterval(this.sampleJsHeap, SAMPLE_MS));
    // The first figures come at the first redraw, not a second later.
    this.redrawPhase = REDRAWS_PER_TEXT - 1;
    this.meter.restart();
    this.profiler.listeners.push(this.recordFrame);
    if (this.timesFrames) this.animationFrame = requestAnimationFrame(this.timeFrame);
  }

  /** Leaves no timer or listener behind. */
  stop(): void {
    if (this.timers.length === 0) return;
    for (const timer of this.timers) clearInterval(timer);
    this.timers = [];
    this.profiler.listeners.splice(this.profiler.listeners.indexOf(this.recordFrame), 1);
    cancelAnimationFrame(this.animationFrame);
    if (this.timesFrames) this.skipGap();
  }

  /** The wait for the next frame is not to count as a frame. */
  skipGap(): void {
    if (!this.profiler.open) this.profiler.interrupt();
  }

  draw(withBody: boolean): void {
    this.frameView.drawHeadline();
    this.jsHeapView?.drawHeadline();
    if (!withBody) return;
    this.frameView.draw();
    this.jsHeapView?.draw();
    this.memoryView?.draw();
    // The browser's figure leaves out shared memory.
    if (this.memoryView?.isShared === false) this.jsHeapView?.drawUntouched(this.memoryView.untouchedBytes);
    this.componentsView?.draw();
    this.drawEntity();
  }

  drawEntity(): void {
    this.entityView?.draw();
  }

  private readonly sampleJsHeap = (): void => {
    this.meter.add(readJsHeap()?.usedJSHeapSize ?? 0, this.framesSinceSample);
    this.framesSinceSample = 0;
  };

  private readonly redraw = (): void => {
    this.redrawPhase = (this.redrawPhase + 1) % REDRAWS_PER_TEXT;
    if (this.redrawPhase === 0) this.draw(!this.panel.collapsed);
    if (this.redrawPhase === 0 || this.panel.collapsed) return;
    this.frameView.drawGraph();
    this.drawEntity();
  };

  private readonly recordFrame = (): void => {
    if (this.jsHeapView) this.framesSinceSample++;
    this.memoryView?.recordFrame();
  };

  private readonly timeFrame = (): void => {
    this.animationFrame = requestAnimationFrame(this.timeFrame);
    this.profiler.beginFrame();
    this.profiler.endFrame();
  };
}
