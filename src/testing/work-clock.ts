// Time and pauses for the meter. Fake timers replace `performance`, `Date`, `hrtime` and every kind of timer, those of
// `node:timers` included, so none of them is used here.
import { MessageChannel } from 'node:worker_threads';

const PAUSE_MS = 2;
/** A step that sleeps uses no processor, and must still come to an end. */
const LEAST_SHARE_OF_WALL_TIME = 0.05;

function readProcessorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Counts the time for which this process really ran, so that a busy machine gets as much work done as an idle one. */
export class WorkClock {
  elapsedMs = 0;
  private readonly neverSignalled = new Int32Array(new SharedArrayBuffer(4));

  /** Runs `work`, and returns the milliseconds that it would have taken with a processor to itself. */
  time(work: () => void): number {
    const startSeconds = process.uptime();
    const startProcessorMs = readProcessorMs();
    work();
    const processorMs = readProcessorMs() - startProcessorMs;
    const wallMs = (process.uptime() - startSeconds) * 1000;
    // Other threads' time is in the processor's figure too.
    const tookMs = Math.max(Math.min(processorMs, wallMs), wallMs * LEAST_SHARE_OF_WALL_TIME);
    this.elapsedMs += tookMs;
    return tookMs;
  }

  /** Gives the optimising compiler's thread a turn, and then the event loop. */
  async pause(): Promise<void> {
    Atomics.wait(this.neverSignalled, 0, 0, PAUSE_MS);
    this.elapsedMs += PAUSE_MS;
    const { port1, port2 } = new MessageChannel();
    await new Promise((resolve) => {
      port1.once('message', resolve);
      port2.postMessage(0);
    });
    port1.close();
  }
}
