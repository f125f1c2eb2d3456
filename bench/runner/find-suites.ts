import { readdirSync } from 'node:fs';
import type { Suite } from '../suite.js';

export interface FoundSuite {
  readonly suite: Suite;
  readonly url: string;
}

/** Every suite in `folder`, and a message for each file that would not load. */
export async function findSuites(folder: URL): Promise<{ found: FoundSuite[]; broken: string[] }> {
  const found: FoundSuite[] = [];
  const broken: string[] = [];
  for (const file of readdirSync(folder).sort()) {
    if (!file.endsWith('.js')) continue;
    const url = new URL(file, folder).href;
    try {
      const { suites }: { suites?: readonly Suite[] } = await import(url);
      if (suites === undefined) throw new Error('It exports no `suites`.');
      for (const suite of suites) {
        if (!(suite.baseline in suite.contenders)) throw new Error(`The baseline of ${suite.name} is no contender.`);
        if (found.some((other) => other.suite.name === suite.name)) throw new Error(`${suite.name} is taken.`);
        found.push({ suite, url });
      }
    } catch (error) {
      broken.push(`suites/${file} did not load: ${String(error)}`);
    }
  }
  return { found, broken };
}
