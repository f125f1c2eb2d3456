// Measures one contender and sends the result to the parent. Arguments: suite file, suite, contender, plan.
import { once } from 'node:events';
import type { Suite } from '../suite.js';
import { measure } from './measure.js';

const [url, suiteName, contender, plan] = process.argv.slice(2);
const { suites }: { suites: readonly Suite[] } = await import(url);
const [suite] = suites.filter(({ name }) => name === suiteName);
const nextTurn = (): Promise<unknown> => {
  process.send?.('waiting');
  return once(process, 'message');
};
const measurement = await measure(suite.contenders[contender], JSON.parse(plan), nextTurn);
// A contender may have left workers running.
process.send?.(measurement, () => process.exit(0));
