// node build/bench/trace.js [trace.zip | trace.txt]
import { reportTrace } from './trace-report.js';

reportTrace(process.argv[2]);
