// A Node worker that measures its own garbage. It is bundled for a browser, so it is handed `require`.
import { runWorker } from 'stillheap';
import { METER_TASK, meteredSystem } from './worker-system.js';

/** At each run of METER_TASK, writes how much the heap has grown since the last. A collection counts as growth. */
export function serve({ descriptor, readings }, require) {
  const { GCProfiler, getHeapSpaceStatistics } = require('node:v8');
  const readBytes = () =>
    getHeapSpaceStatistics()
      .filter(({ space_name }) => /^(new|old|large)_/.test(space_name))
      .reduce((sum, space) => sum + space.space_used_size, 0);
  const profiler = new GCProfiler();
  profiler.start();
  let lastBytes = 0;
  function read() {
    const bytes = readBytes();
    readings[0] = profiler.stop().statistics.length > 0 ? Infinity : bytes - lastBytes;
    profiler.start();
    lastBytes = readBytes();
  }
  runWorker(descriptor, (slice) => (slice.task === METER_TASK ? read() : meteredSystem(slice)));
}
