import { Profiler } from 'stillheap';

export const READINGS_PER_FRAME = 8;

/** One frame with nested sections and a capture running. Without `realClock` the clock itself boxes nothing. */
export function recording(realClock = false) {
  let nowMs = 0;
  const profiler = new Profiler(realClock ? {} : { clock: () => (nowMs = (nowMs + 1) & 0xfffffff) });
  profiler.startCapture(1000);
  return () => {
    profiler.beginFrame();
    profiler.begin('simulate');
    profiler.begin('physics');
    profiler.end();
    profiler.end();
    profiler.begin('draw');
    profiler.end();
    profiler.endFrame();
  };
}
