import { describe, expect, it } from 'vitest';
import { noBrowser } from '../support/browser.js';
import { readRows, usePages } from './pages.js';

describe.skipIf(noBrowser)('a full budget', () => {
  const open = usePages();

  async function readAlarms(capacity: number) {
    const page = await open();
    await page.evaluate(`
      const capacity = ${capacity};
      const memory = fixture.createMemory(fixture.createWorld(), { entities: 10 });
      const pool = new fixture.ObjectPool({ name: 'Lenses', capacity, create: () => ({}) });
      const Camera = memory.component('Camera', { lens: fixture.pooled(pool) }, { capacity });
      const chunks = new fixture.PoolAllocator(memory.heap, { name: 'Chunks', chunkBytes: 8, chunks: capacity });
      for (let count = 0; count < capacity; count++) {
        memory.archetype(Camera).spawn();
        chunks.allocate(8);
      }
      void fixture.mountOverlay({ memory });`);
    return { rows: await readRows(page, '.budget'), alarms: await readRows(page, '.budget[data-level]') };
  }

  it('is no alarm if it is a singleton', async () => {
    const { rows, alarms } = await readAlarms(1);
    expect(rows).toEqual(expect.arrayContaining(['Camera|1|1|1', 'Lenses|1|1|1', 'Chunks|8 B|8 B|8 B']));
    expect(alarms).toEqual([]);
  });

  it('is one from a capacity of two', async () => {
    const { alarms } = await readAlarms(2);
    expect(alarms).toEqual(['Camera|full|2|2|2', 'Lenses|full|2|2|2', 'Chunks|full|16 B|16 B|16 B']);
  });
});
