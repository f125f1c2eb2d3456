import { UsageError } from 'stillheap';
import { expect, it } from 'vitest';
import { manualProfiler } from './manual-clock.js';

function spansOf(json: string) {
  const spans = JSON.parse(json).traceEvents.filter((event) => event.ph === 'X');
  return spans.map(({ name, ts, dur }) => [name, ts, dur]);
}

it('exports frames and sections as complete events in microseconds, with names intact', () => {
  const { profiler, frame, section } = manualProfiler();
  const name = '"},</script>\n\\';
  frame(1, 15);
  profiler.startCapture();
  frame(1, 10, () => section('physics', 2, () => section(name, 0.5)));
  frame(4);
  expect(spansOf(profiler.stopCapture())).toEqual([
    ['Frame', 0, 3500],
    ['physics', 1000, 2500],
    [name, 3000, 500],
    ['Frame', 13_500, 4000],
  ]);
});

it('keeps the latest whole frames when it is full', () => {
  const { profiler, frame, section } = manualProfiler();
  profiler.startCapture(5);
  for (let count = 1; count <= 50; count++) frame(0, 0, () => section('work', count));
  expect(spansOf(profiler.stopCapture())).toEqual([
    ['Frame', 0, 49_000],
    ['work', 0, 49_000],
    ['Frame', 49_000, 50_000],
    ['work', 49_000, 50_000],
  ]);
});

it('leaves out frames that were cut by its start, its stop or an interruption', () => {
  const { profiler, frame, section } = manualProfiler();
  frame(1, 0, () => section('before', 1, () => profiler.startCapture()));
  frame(2);
  profiler.beginFrame();
  section('lost', 5);
  profiler.interrupt();
  frame(3);
  profiler.beginFrame();
  section('after', 1);
  expect(spansOf(profiler.stopCapture())).toEqual([
    ['Frame', 0, 2000],
    ['Frame', 7000, 3000],
  ]);
});

it('refuses a bad size, a second start and a stop without a start', () => {
  const { profiler } = manualProfiler();
  expect(() => profiler.startCapture(0)).toThrow(UsageError);
  expect(() => profiler.stopCapture()).toThrow(UsageError);
  profiler.startCapture();
  expect(() => profiler.startCapture()).toThrow(UsageError);
  expect(spansOf(profiler.stopCapture())).toEqual([]);
});
