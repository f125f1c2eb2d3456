export * from 'stillheap';
export * from 'stillheap/bitecs';
export * from 'stillheap/overlay';
export { createGame } from '../../bench/overlay-page.js';
export { manualProfiler } from '../profiler/timing/manual-clock.js';

/** Counts the drawings on each canvas, by its label. */
export function countDraws() {
  const draws: Record<string, number> = {};
  const { prototype } = CanvasRenderingContext2D;
  prototype.clearRect = new Proxy(Reflect.get(prototype, 'clearRect'), {
    apply(clear, context, rectangle) {
      const label = context.canvas.getAttribute('aria-label');
      draws[label] = (draws[label] ?? 0) + 1;
      return Reflect.apply(clear, context, rectangle);
    },
  });
  return draws;
}

/** A headless tab is never hidden, so this tells the page that it is. */
export function setTabHidden(hidden: boolean) {
  Object.defineProperty(document, 'hidden', { value: hidden, configurable: true });
  document.dispatchEvent(new Event('visibilitychange'));
}
