// Whether a world is at rest: between calls, and not in a callback of one.
import type { CallbackHost } from '../heap/callback-host.js';
import { UsageError } from '../heap/errors.js';
import type { Schema } from '../stores/schema.js';

/** All that calls users' code while a world, or what its entities own, may be half changed. */
export class Rest {
  private readonly hosts: CallbackHost[];
  /** By the same index: what its callbacks are called in an error. */
  private readonly callbacks = ['an observer or other callback of the world', 'a visitor or comparator'];

  constructor(
    private readonly world: CallbackHost,
    heap: CallbackHost,
  ) {
    this.hosts = [world, heap];
  }

  /** Adds the pools and handle tables that a component's fields use. */
  addSources(schema: Schema): void {
    for (const type of Object.values(schema)) {
      const { source } = type as { source?: CallbackHost & { name: string } };
      if (source === undefined || this.hosts.includes(source)) continue;
      this.hosts.push(source);
      this.callbacks.push(`a callback of ${source.name}`);
    }
  }

  /** Throws a `UsageError` inside any callback. */
  require(call: string): void {
    const { hosts } = this;
    for (let index = hosts.length - 1; index >= 0; index--) {
      if (hosts[index].callbackDepth > 0) {
        throw new UsageError(`${call} cannot be called inside ${this.callbacks[index]}. Call it between frames.`);
      }
    }
  }

  /** As `require`, for a call that runs users' code itself. Follow it with `end`, in a `finally`. */
  begin(call: string): void {
    this.require(call);
    this.world.callbackDepth++;
  }

  end(): void {
    this.world.callbackDepth--;
  }
}
