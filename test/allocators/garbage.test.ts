import { fileURLToPath } from 'node:url';
import { FrameAllocator, Heap, SpatialGrid } from 'stillheap';
import { describe, test } from 'vitest';
import { expectNoGarbageInPage, noBrowser, openFixture } from '../support/browser.js';
import { expectNoGarbage } from '../support/garbage.js';
import { everyCall, layers } from './fixtures/steps.js';

const names = Object.keys(layers) as (keyof typeof layers)[];

test.each(names)('no call makes garbage: %s', (layer) => expectNoGarbage(everyCall(layer)));

describe.skipIf(noBrowser)('in Chromium', () => {
  test('no call makes garbage', async () => {
    const headers = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
    const page = await openFixture(fileURLToPath(new URL('fixtures/steps.ts', import.meta.url)), { headers });
    for (const layer of names) await expectNoGarbageInPage(page, `fixture.everyCall('${layer}')`, 100);
  });
});

test('telling tenants that their blocks have gone makes no garbage', () => {
  const frame = new FrameAllocator(new Heap({ bytes: 1 << 16 }), { bytes: 4096, frames: 2 });
  const [lasting, rewound] = [0, 1].map(() => new SpatialGrid(frame, { cellSize: 1, capacity: 2 }));
  const none = new Float32Array(0);
  return expectNoGarbage(() => {
    lasting.build(none, none, none);
    const mark = frame.mark();
    rewound.build(none, none, none);
    frame.rewind(mark);
    frame.endFrame();
  });
});
