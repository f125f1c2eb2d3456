#!/usr/bin/env node
// The `stillheap` command.
import { printable } from '../testing/report/table.js';
import { HELP, readSettings } from './arguments.js';
import { runGarbageCommand } from './garbage-command.js';

const COULD_NOT_MEASURE = 2;

async function main(): Promise<number> {
  const settings = readSettings(process.argv.slice(2));
  if (settings) return runGarbageCommand(settings);
  process.stdout.write(HELP);
  return 0;
}

main().then(
  (code) => (process.exitCode = code),
  (error: unknown) => {
    console.error(`stillheap: ${printable(error instanceof Error ? error.message : String(error))}`);
    process.exitCode = COULD_NOT_MEASURE;
  },
);
