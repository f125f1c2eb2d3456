// Builds without checking types, so that an error in one suite does not stop the others.
import { buildPackage } from './packaging/package.js';
import { compile } from './tsc.js';

await buildPackage({ checkTypes: false });
compile('bench', 'build/bench', '--noCheck');
await import('../build/bench/run.js');
