// Builds without checking types, so that an error in one suite does not stop the others.
import { compile } from './tsc.js';

compile('tsconfig.build.json', 'dist', '--noCheck');
compile('bench', 'build/bench', '--noCheck');
await import('../build/bench/run.js');
