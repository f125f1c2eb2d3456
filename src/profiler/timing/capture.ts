// Recording frames for a trace viewer.
import type { Section } from './section.js';

/** A mark is the id of the section that begins, or this. */
export const END = -1;

const FRAME = 0;
const THREAD = { pid: 1, tid: 1 };

/** The latest begin and end marks, in a ring, each with the time since the one before. */
export class Capture {
  private readonly marks: Int32Array;
  private readonly lapsUs: Int32Array;
  private next = 0;
  private count = 0;

  constructor(spans: number) {
    this.marks = new Int32Array(spans * 2);
    this.lapsUs = new Int32Array(spans * 2);
  }

  add(mark: number, lapUs: number): void {
    this.marks[this.next] = mark;
    this.lapsUs[this.next] = lapUs;
    this.next = (this.next + 1) % this.marks.length;
    if (this.count < this.marks.length) this.count++;
  }

  /** The whole frames in the ring, in Chrome's Trace Event Format. Time 0 is the start of the first frame. */
  toTraceJson(sections: readonly Section[]): string {
    const traceEvents: object[] = [
      { name: 'process_name', cat: '__metadata', ph: 'M', ts: 0, ...THREAD, args: { name: 'stillheap' } },
      { name: 'thread_name', cat: '__metadata', ph: 'M', ts: 0, ...THREAD, args: { name: 'Frames' } },
    ];
    let frame: { ts: number; dur: number }[] = [];
    let open: typeof frame = [];
    let ts: number | undefined;
    for (let age = this.count; age > 0; age--) {
      const index = (this.next - age + this.marks.length) % this.marks.length;
      const mark = this.marks[index];
      if (ts === undefined && mark !== FRAME) continue;
      ts = ts === undefined ? 0 : ts + this.lapsUs[index];
      if (mark === FRAME) [frame, open] = [[], []];
      if (mark === END) {
        const span = open.pop();
        if (span) span.dur = ts - span.ts;
        if (open.length === 0) for (const finished of frame) traceEvents.push(finished);
      } else {
        const span = { name: sections[mark].name, cat: 'stillheap', ph: 'X', ts, dur: 0, ...THREAD, args: {} };
        frame.push(span);
        open.push(span);
      }
    }
    return JSON.stringify({ traceEvents, displayTimeUnit: 'ms' });
  }
}
