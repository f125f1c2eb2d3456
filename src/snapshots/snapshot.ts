// One saved state, and the order of the steps that save and restore it.
import { disposeSymbol } from '../heap/disposable.js';
import { CapacityError, UsageError } from '../heap/errors.js';
import { Needs } from '../stores/needs.js';
import { callAll } from '../heap/first-error.js';
import { StoreImage, type Rollback } from './store-image.js';
import type { MemoryLayout } from '../memory/layout.js';
import type { WorldState } from '../world/world-state.js';
import { HeapImage } from './heap-image.js';
import { reapplyLocalComponents } from './local-components.js';
import { updateDepths } from './relation-image.js';
import { Room } from './room.js';
import { WorldImage } from './world-image.js';

/** Room for one saved state of a world. Fill it with `memory.save`, as often as you like. */
export interface Snapshot extends Disposable {
  /** Releases the handles that it keeps alive. It cannot be used afterwards. */
  dispose(): void;
}

const saveFields = (image: StoreImage): void => image.saveFields();
const beforeRestore = (image: StoreImage, rollback: Rollback): void => image.beforeRestore(rollback);
const afterRestore = (image: StoreImage, rollback: Rollback): void => image.afterRestore(rollback);
const restoreFields = (image: StoreImage, rollback: Rollback): void => image.restoreFields(rollback);

export class MemorySnapshot implements Snapshot {
  readonly room = new Room();
  private world: WorldImage;
  private readonly heap: HeapImage;
  private readonly stores: StoreImage[] = [];
  private readonly needs = new Needs();
  private isSaved = false;

  /** @param open The memory's snapshots that have not been disposed. This one is in it for as long as that holds. */
  constructor(
    private readonly state: WorldState,
    private readonly layout: MemoryLayout,
    private readonly open: Set<Snapshot>,
  ) {
    this.world = new WorldImage(state, this.room);
    this.heap = new HeapImage(layout, this.room);
    // Only to make room, so that the first save need not.
    this.plan(this.world);
    this.room.addSparePages();
    open.add(this);
  }

  /** Whatever can fail comes before the first byte is overwritten. */
  save(): void {
    const { stores, state } = this;
    const world = this.world.isOfThisWorld ? this.world : new WorldImage(state, this.room);
    updateDepths(state);
    this.plan(world);
    (this.world = world).save();
    this.heap.save();
    for (let index = 0; index < stores.length; index++) stores[index].saveBytes(state.entities.highestEid);
    this.isSaved = true;
    callAll(stores, saveFields, undefined);
  }

  /** A callback of the user's that throws does not stop the restore: the error is passed on at the end. */
  restore(): void {
    const { stores, world, needs } = this;
    if (!this.isSaved) throw new UsageError('restore: nothing has been saved in this snapshot.');
    if (!world.isOfThisWorld) throw new UsageError('restore: the world has been reset since this snapshot was saved.');
    this.coverNewStores();
    needs.clear();
    for (let index = 0; index < stores.length; index++) stores[index].addNeeds(needs);
    needs.require();

    world.prepareRestore();
    try {
      callAll(stores, beforeRestore, world);
    } finally {
      world.restore();
      reapplyLocalComponents(this.state);
      this.heap.restore();
      for (let index = 0; index < stores.length; index++) stores[index].restoreBytes(world);
      try {
        callAll(stores, afterRestore, world);
      } finally {
        callAll(stores, restoreFields, world);
      }
    }
  }

  dispose(): void {
    if (this.open.delete(this)) callAll(this.stores, (image) => image.dispose(), undefined);
  }

  [disposeSymbol](): void {
    this.dispose();
  }

  private plan(world: WorldImage): void {
    const { stores } = this;
    this.coverNewStores();
    this.room.startPlan();
    try {
      world.plan();
      this.heap.plan();
      for (let index = 0; index < stores.length; index++) stores[index].plan(this.state.entities.highestEid);
    } catch (error) {
      throw error instanceof RangeError
        ? new CapacityError(`There is no memory for a snapshot: ${error.message}`)
        : error;
    }
  }

  private coverNewStores(): void {
    const { stores } = this.layout;
    while (this.stores.length < stores.length) this.stores.push(new StoreImage(stores[this.stores.length], this.room));
  }
}
