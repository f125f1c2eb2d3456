// What a worker is sent so that it can join a team.
import type { ElementName } from '../heap/element-types.js';
import type { ArrayPlace } from '../stores/fields/field.js';

/** Where one component's numeric columns lie in the heap. */
export interface SharedStore {
  readonly key: string;
  readonly name: string;
  readonly rowCount: number;
  readonly tableAddress: number;
  readonly columns: readonly { readonly key: string; readonly type: ElementName; readonly address: number }[];
  readonly arrays: readonly (ArrayPlace & { readonly key: string })[];
  /** The fields that stay on the main thread. */
  readonly otherKeys: readonly string[];
}

/** All that one worker needs to attach. Send it with `postMessage` or `workerData`; its contents are private. */
export interface WorkerDescriptor<Components = unknown> {
  readonly kind: 'stillheap worker';
  /** Never set. It carries the components' types to the worker. */
  readonly types?: Components;
  /** @internal */
  readonly heap: ArrayBufferLike;
  /** @internal See `Exchange`. */
  readonly exchange: SharedArrayBuffer;
  /** @internal */
  readonly stores: readonly SharedStore[];
  /** @internal */
  readonly entities: number;
  /** @internal */
  readonly workers: number;
  /** @internal From 0. */
  readonly worker: number;
  /** @internal */
  readonly frameBytes: number;
  /** @internal */
  readonly debug: boolean;
}
