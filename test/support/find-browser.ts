// Tests and benchmarks run in the browser that the command line would find.
export { findBrowser, NO_BROWSER } from '../../src/cli/find-browser.js';
