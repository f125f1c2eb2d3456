// Prints the smallest region in which each general allocator replays a trace: the one at the given path, or a synthetic one.
import { readTrace, syntheticTrace } from './trace-events.js';
import { findSmallestRegion, generalAllocators } from './trace-replay.js';

const path: string | undefined = process.argv[2];
const trace = path === undefined ? syntheticTrace(100_000) : readTrace(path);
const format = (value: number): string => Math.round(value).toLocaleString('en-US');
const origin = path === undefined ? 'A synthetic trace' : 'The trace';
console.log(`${origin}: ${format(trace.events.length)} calls, at most ${format(trace.peakBytes)} bytes live.\n`);
console.log('| Allocator | Smallest region, bytes | Times the peak | ns a call |\n|---|--:|--:|--:|');
for (const [name, create] of Object.entries(generalAllocators)) {
  const { regionBytes, replayMs } = findSmallestRegion(trace, create);
  const ratio = (regionBytes / trace.peakBytes).toFixed(3);
  console.log(`| ${name} | ${format(regionBytes)} | ${ratio} | ${format((replayMs * 1e6) / trace.events.length)} |`);
}
