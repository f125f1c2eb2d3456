import { testLoops } from '../support/loops.js';
import * as loops from './loops.js';

testLoops({ ...loops }, new URL('loops.ts', import.meta.url));
