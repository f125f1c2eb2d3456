// The script that is put into a page to count the animation frames that the page itself asks for.
import type { CallFrame } from '../testing/report/allocations.js';

const COUNT = 'countFrameForStillheap';
const KEY = `Symbol.for('stillheap.frames')`;

/** It runs before the page's scripts. It wraps no callback, so the page's own stacks and closures stay as they are. */
export const INSTALL_COUNTER = `{
  const request = window.requestAnimationFrame.bind(window);
  const counter = { frames: 0, isWaiting: false };
  const ${COUNT} = () => {
    counter.frames++;
    counter.isWaiting = false;
  };
  Object.defineProperty(window, ${KEY}, { value: counter });
  window.requestAnimationFrame = function requestAnimationFrame(callback) {
    if (!counter.isWaiting) request(${COUNT});
    counter.isWaiting = true;
    return request(callback);
  };
}`;

/** The count of the page or of its busiest iframe. One from another origin cannot be read, and throws. */
export const READ_COUNTER = `(function read(view) {
  try {
    let most = view[${KEY}]?.frames ?? 0;
    for (let index = 0; view[index]; index++) most = Math.max(most, read(view[index]));
    return most;
  } catch {
    return 0;
  }
})(window)`;

/** Whether a stack that starts here is the counter's, or the top level of the script that reads it. */
export function isCounter({ url, functionName, lineNumber, columnNumber }: CallFrame): boolean {
  return url === '' && (functionName === COUNT || (functionName === '' && lineNumber === 0 && columnNumber === 0));
}
