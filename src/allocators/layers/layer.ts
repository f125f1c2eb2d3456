// What all layers share: passing on the calls of the allocator that they wrap.
import { describeValue } from '../../heap/arguments.js';
import { disposeSymbol } from '../../heap/disposable.js';
import { UsageError } from '../../heap/errors.js';
import type { Heap } from '../../heap/heap.js';
import { tenantGone, type Tenancy } from '../../heap/tenant.js';
import type { Allocator, InspectableAllocator } from '../allocator.js';
import { scopeOf, type Rewindable } from '../linear/scope.js';
import { requireAllocator } from '../base/source.js';

/** What a method does to the live blocks. `clear` frees them all; `expire` frees some, and `owns` tells which. */
export type Role = 'allocate' | 'allocateRun' | 'reallocate' | 'free' | 'clear' | 'expire' | 'other';

/** Any method of an allocator. None takes more than two arguments; the types are those of the ones that layers read. */
export type Call = (first: number, second: number) => number;

const ROLES = {
  allocate: 'allocate',
  tryAllocate: 'allocate',
  allocateZeroed: 'allocate',
  tryAllocateZeroed: 'allocate',
  allocateRun: 'allocateRun',
  tryAllocateRun: 'allocateRun',
  reallocate: 'reallocate',
  tryReallocate: 'reallocate',
  free: 'free',
  reset: 'clear',
  purge: 'clear',
  dispose: 'clear',
  endFrame: 'expire',
  rewind: 'expire',
  mark: 'other',
  releaseUnused: 'other',
  sizeOf: 'other',
  owns: 'other',
  walk: 'other',
  check: 'other',
} as const;

export type Figure = 'usedBytes' | 'peakBytes' | 'capacityBytes' | 'largestFreeBytes' | 'lastFrameBytes' | 'chunkBytes';

/** Every layer shares these getters. Ones of its own would make V8 store the layer as a slow dictionary. */
const OPTIONAL_FIGURES = {
  largestFreeBytes(this: Layer): number {
    return this.read('largestFreeBytes');
  },
  lastFrameBytes(this: Layer): number {
    return this.read('lastFrameBytes');
  },
  chunkBytes(this: Layer): number {
    return this.read('chunkBytes');
  },
};

export type MethodName = keyof typeof ROLES;

/** The members of `Inner` that a layer over it has too. */
export type Forwarded<Inner> = Pick<Inner, keyof Inner & (MethodName | Figure | 'scope' | typeof Symbol.dispose)>;

/** An allocator of which only the contract is certain. */
export type AnyAllocator = Allocator & Partial<InspectableAllocator> & Partial<Readonly<Record<Figure, number>>>;

/** Stands in front of an allocator, and has exactly those of the known members that the allocator has. */
export abstract class Layer implements Allocator {
  declare readonly allocate: Allocator['allocate'];
  declare readonly tryAllocate: Allocator['tryAllocate'];
  declare readonly reallocate: Allocator['reallocate'];
  declare readonly free: Allocator['free'];
  declare readonly reset: Allocator['reset'];
  readonly name: string;
  readonly heap: Heap;
  readonly inner: AnyAllocator;
  private currentTag = '';
  private isGone = false;
  /** Changes places with the methods when the layer goes or comes back, so that no call has to ask. */
  private standIns: { readonly key: PropertyKey; call: unknown }[] = [];

  protected constructor(layerName: string, inner: AnyAllocator, name: string | undefined) {
    requireAllocator(layerName, inner);
    this.inner = inner;
    this.heap = inner.heap;
    this.name = name ?? inner.name ?? 'Allocator';
    const define = (key: PropertyKey, value: unknown): void => {
      Object.defineProperty(this, key, { value, writable: true, configurable: true });
    };
    for (const [method, role] of Object.entries(ROLES) as [MethodName, Role][]) {
      const call: unknown = Reflect.get(inner, method);
      if (typeof call === 'function') define(method, this.wrap(role, call.bind(inner), method));
    }
    for (const [figure, get] of Object.entries(OPTIONAL_FIGURES)) {
      if (figure in inner) Object.defineProperty(this, figure, { get });
    }
    if ('scope' in inner) define('scope', () => scopeOf(this as Layer as Layer & Rewindable));
    if ('dispose' in inner) define(disposeSymbol, Reflect.get(this, 'dispose'));
  }

  get usedBytes(): number {
    return this.read('usedBytes');
  }

  get peakBytes(): number {
    return this.read('peakBytes');
  }

  get capacityBytes(): number {
    return this.inner.capacityBytes;
  }

  read(figure: Figure): number {
    return this.inner[figure] ?? 0;
  }

  get tag(): string {
    return this.currentTag;
  }

  set tag(tag: string) {
    if (typeof tag !== 'string') throw new UsageError(`${this.name}: tag must be a string, not ${describeValue(tag)}.`);
    this.currentTag = tag;
    if (this.inner instanceof Layer) this.inner.tag = tag;
  }

  setAddress(address: number): void {
    if (this.isGone === (address === 0)) return;
    this.isGone = !this.isGone;
    for (let index = 0; index < this.standIns.length; index++) {
      const standIn = this.standIns[index];
      const { key, call } = standIn;
      standIn.call = Reflect.get(this, key);
      Reflect.set(this, key, call);
    }
  }

  /** Has the layer rolled back, if `address` is. By default that is its allocator's. The last step of a constructor. */
  protected enlist(address = (this.core as { tenancy?: Tenancy }).tenancy?.address): void {
    const tenancy = address === undefined ? undefined : this.heap.tenants?.add(this, 'layer', this.inner, address);
    if (tenancy === undefined) return;
    const refuse = (): never => {
      throw tenantGone(this.name, tenancy);
    };
    this.standIns = [...Object.keys(ROLES), disposeSymbol]
      .filter((key) => key in this)
      .map((key) => ({ key, call: key === 'dispose' || key === disposeSymbol ? () => {} : refuse }));
  }

  /** The layer's version of a method. It runs before the subclass's constructor, so only the result may use fields. */
  protected abstract wrap(role: Role, call: Call, method: MethodName): Call;

  /** The allocator under all layers. */
  get core(): AnyAllocator {
    return this.inner instanceof Layer ? this.inner.core : this.inner;
  }

  /** Whether other threads may be using the allocator. */
  get isShared(): boolean {
    return this.inner instanceof Layer && this.inner.isShared;
  }

  protected requireOwns(method: string): void {
    if (this.inner.owns !== undefined) return;
    throw new UsageError(`${this.name}: a layer can follow ${method}() only if the allocator has owns(address).`);
  }
}
