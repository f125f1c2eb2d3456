// A memory's snapshots, and when they may be used.
import { UsageError } from '../heap/errors.js';
import { callAll } from '../heap/first-error.js';
import type { FrameComponents } from '../memory/frame-components.js';
import type { MemoryLayout } from '../memory/layout.js';
import type { WorldState } from '../world/world-state.js';
import { MemorySnapshot, type Snapshot } from './snapshot.js';
import { WorldChecksum } from './world-checksum.js';

/** The snapshots of one memory, and the conditions under which they can be used. */
export class Snapshots {
  private readonly open = new Set<Snapshot>();
  private readonly checksum: WorldChecksum;

  constructor(
    private readonly state: WorldState,
    private readonly layout: MemoryLayout,
    private readonly frameComponents: FrameComponents,
  ) {
    this.checksum = new WorldChecksum(state, layout);
  }

  /** The room that they have taken. */
  get bytes(): number {
    let bytes = 0;
    for (const snapshot of this.open) bytes += (snapshot as MemorySnapshot).room.bytes;
    return bytes;
  }

  create(): Snapshot {
    return new MemorySnapshot(this.state, this.layout, this.open);
  }

  save(snapshot: Snapshot): void {
    const own = this.requireUsable('save', snapshot);
    const event = this.frameComponents.findInUse();
    if (event !== undefined) {
      throw new UsageError(`save: an entity has the frame component ${event.name}. Call endFrame first.`);
    }
    own.save();
  }

  restore(snapshot: Snapshot): void {
    this.requireUsable('restore', snapshot).restore();
  }

  hash(): number {
    return this.checksum.compute();
  }

  dispose(): void {
    callAll([...this.open], (snapshot) => snapshot.dispose(), undefined);
  }

  private requireUsable(call: string, snapshot: Snapshot): MemorySnapshot {
    const { index, liveCount, limit, isIndexBorrowed } = this.state.entities;
    if (!this.open.has(snapshot)) {
      throw new UsageError(`${call}: this is not a snapshot of this memory, or it has been disposed.`);
    }
    if (index.aliveCount !== liveCount || (isIndexBorrowed && index.maxId > limit)) {
      throw new UsageError(`${call}: another world is using this world's entity index, and cannot be rolled back.`);
    }
    return snapshot as MemorySnapshot;
  }
}
