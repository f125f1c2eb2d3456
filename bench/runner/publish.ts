import { execSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { drawChart } from './chart.js';
import type { SuiteResult } from './results.js';

const PAGE = 'docs/benchmarks.md';

/** Puts each section between its markers, `<!-- name -->` and `<!-- /name -->`. One that has none goes at the end. */
export function replaceSections(page: string, sections: ReadonlyMap<string, string>): string {
  for (const [name, markdown] of sections) {
    const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
    if (!page.includes(open)) page = `${page.trimEnd()}\n\n${open}${close}\n`;
    const start = page.indexOf(open) + open.length;
    const end = page.indexOf(close, start);
    if (end < 0) throw new Error(`${PAGE} has ${open} but no ${close} after it.`);
    page = `${page.slice(0, start)}\n\n${markdown}\n\n${page.slice(end)}`;
  }
  return page;
}

/** Draws the frames of the `game` suite into `folder`, if it is among the results. */
export function writeChart(folder: string, results: readonly SuiteResult[]): void {
  const game = results.find(({ name }) => name === 'game');
  if (game === undefined) return;
  const series = game.contenders.flatMap(({ name, frames }) => (frames ? [{ name, ...frames }] : []));
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/frame-times.svg`, drawChart(game.title, series));
}

export function publish(sections: ReadonlyMap<string, string>, results: readonly SuiteResult[]): void {
  writeFileSync(PAGE, replaceSections(readFileSync(PAGE, 'utf8'), sections));
  writeChart('docs/images', results);
  execSync(`npx oxfmt ${PAGE}`, { stdio: 'ignore' });
  console.log(`Rewrote ${PAGE}.`);
}
