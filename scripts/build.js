import { compile } from './tsc.js';

process.exitCode = compile('tsconfig.build.json', 'dist');
