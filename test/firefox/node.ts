// Takes the place of every `node:` module. What a page cannot do skips the test that calls it.
import { TestRunner } from 'vitest';

export function needsNode(): never {
  const test = TestRunner.getCurrentTest();
  if (test === undefined)
    throw new Error('Outside a test, Firefox can use only what test/firefox/node.ts has of Node.');
  return test.context.skip('needs Node');
}

export const standIns = {
  fileURLToPath: (url: URL) => url.pathname,

  readFileSync(url: URL, encoding?: string) {
    if (encoding !== undefined) needsNode();
    const request = new XMLHttpRequest();
    request.open('GET', url, false);
    // This keeps each byte as the low half of a character.
    request.overrideMimeType('text/plain; charset=x-user-defined');
    request.send();
    return Uint8Array.from(request.responseText, (character) => character.charCodeAt(0));
  },

  runInNewContext(code: string, globals = {}) {
    const frame = document.body.appendChild(document.createElement('iframe'));
    return Object.assign(frame.contentWindow as typeof window, globals).eval(code);
  },
};
