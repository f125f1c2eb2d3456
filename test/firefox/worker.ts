// The worker of threads.test.ts.
import { serve } from '../allocators/fixtures/threads.js';
import { start } from '../workers/worker-thread.js';

addEventListener('message', ({ data }) => {
  if ('kind' in data) start({ descriptor: data, thread: 1 });
  else serve(data, (result) => postMessage(result));
});
