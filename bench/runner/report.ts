import { formatBytes, formatNumber, formatTable, formatTime } from './format.js';
import { WARM_UP_STEPS, type ContenderResult, type SuiteResult } from './results.js';

type Column = readonly [heading: string, cell: (contender: ContenderResult) => string];

const whole = (count: number): string => count.toLocaleString('en');

/** A suite's title and table, in Markdown. */
export function reportSuite(suite: SuiteResult): string {
  const baseline = suite.contenders.find(({ name }) => name === suite.baseline);
  const columns: Column[] = [
    ['', ({ name }) => name],
    ['Time/op', ({ operationNs }) => formatTime(operationNs)],
    ['Spread', ({ spread }) => (spread === undefined ? '-' : `±${Math.round(spread * 100)}%`)],
    ['Speed', ({ operationNs }) => (baseline ? `${formatNumber(baseline.operationNs / operationNs)}×` : '-')],
    ['Garbage/op', ({ garbageBytes, operations }) => formatBytes(garbageBytes / operations)],
    ['Collections/steps', ({ collectionCount, stepCount }) => `${whole(collectionCount)} / ${whole(stepCount)}`],
    ['p99 step', ({ p99Ms }) => formatTime(p99Ms * 1e6)],
    ['Worst step', ({ worstMs }) => formatTime(worstMs * 1e6)],
    [`First ${WARM_UP_STEPS} steps`, (each) => `${formatBytes(each.warmUpBytes)}, ${formatTime(each.warmUpMs * 1e6)}`],
  ];
  if (suite.showMemory) columns.push(['Memory', ({ retainedBytes }) => formatBytes(retainedBytes)]);
  const rows = suite.contenders.map((contender) => columns.map(([, cell]) => cell(contender)));
  const step = suite.operations === 1 ? 'one operation' : `${whole(suite.operations)} operations`;
  return [
    `### ${suite.title}`,
    `\`${suite.name}\`: ${suite.operationsOf ? '' : `a step is ${step}; `}speed is against ${suite.baseline}.`,
    formatTable([columns.map(([heading]) => heading), ...rows]),
  ].join('\n\n');
}
