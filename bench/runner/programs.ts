import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

export interface Options {
  readonly quick: boolean;
  readonly trace?: string;
}

/** A measurement that is not a race of steps: `bench/<name>.ts`, which prints Markdown. */
export interface Program {
  readonly name: string;
  readonly title: string;
  readonly args: (options: Options) => string[];
}

export const programs: readonly Program[] = [
  { name: 'browser', title: 'The demo in Chromium', args: ({ quick }) => (quick ? ['--quick'] : []) },
  { name: 'overlay', title: 'What the overlay costs', args: () => [] },
  { name: 'resident', title: 'Resident memory', args: () => [] },
  { name: 'trace', title: 'The smallest region that replays a trace', args: ({ trace }) => (trace ? [trace] : []) },
];

/** The program's title and output. Throws if it fails. */
export async function runProgram({ name, title, args }: Program, options: Options): Promise<string> {
  const file = fileURLToPath(new URL(`../${name}.js`, import.meta.url));
  const child = spawn(process.execPath, [file, ...args(options)], { stdio: ['ignore', 'pipe', 'inherit'] });
  const [output, [code, signal]] = await Promise.all([text(child.stdout), once(child, 'close')]);
  if (code !== 0) throw new Error(`its process ended with ${signal ?? `code ${code}`}`);
  return `### ${title}\n\n${output.trim()}`;
}
