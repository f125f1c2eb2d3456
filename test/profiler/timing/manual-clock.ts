import { Profiler, type ProfilerOptions } from 'stillheap';

/** A profiler whose clock moves only when told. */
export function manualProfiler(options: ProfilerOptions = {}) {
  let nowMs = 5000;
  const profiler = new Profiler({ ...options, clock: () => nowMs });
  const wait = (ms: number) => void (nowMs += ms);
  const section = (name: string, ms: number, inside = () => {}) => {
    profiler.begin(name);
    wait(ms);
    inside();
    profiler.end();
  };
  const frame = (cpuMs: number, idleMs = 0, inside = () => {}) => {
    profiler.beginFrame();
    wait(cpuMs);
    inside();
    profiler.endFrame();
    wait(idleMs);
  };
  return { profiler, wait, section, frame };
}
