// What all layers share: passing on the calls of the allocator that they wrap.
import { describeValue, requireName } from '../../heap/arguments.js';
import { disposeSymbol } from '../../heap/disposable.js';
import { UsageError } from '../../heap/errors.js';
import type { Heap } from '../../heap/heap.js';
import { Tenancy, tenancyOf, tenantGone, tenantsOf } from '../../heap/tenant.js';
import { DISPOSED, FRAME_ENDED, RESET, REWOUND, Tenants } from '../../heap/tenants.js';
import type { Allocator, InspectableAllocator } from '../allocator.js';
import { MarkScope, type Rewindable } from '../linear/scope.js';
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
  /** Those of the allocator, or the layer's own in front of a user's. */
  readonly tenants: Tenants;
  /** Set if a `checked` layer is at or under this one. Throws unless `address` is inside a live block. */
  requireLive: ((address: number) => void) | undefined;
  /** That of `tenants` when the layer last looked. */
  protected era: number;
  private currentTag = '';
  private readonly coreTenancy: Tenancy | undefined;
  private ownTenancy: Tenancy | undefined = undefined;

  protected constructor(layerName: string, inner: AnyAllocator, name: string | undefined) {
    requireAllocator(layerName, inner);
    if (inner instanceof Layer) inner.requireUsable();
    this.inner = inner;
    this.heap = inner.heap;
    this.name = requireName(layerName, name ?? (typeof inner.name === 'string' ? inner.name : 'Allocator'));
    const tenants = tenantsOf(inner);
    this.tenants = tenants ?? new Tenants(false);
    this.tenants.isInOrder &&= tenants !== undefined;
    this.era = this.tenants.era;
    this.coreTenancy = tenancyOf(inner);
    this.requireLive = tenants && (inner as Partial<Layer>).requireLive;
    const define = (key: PropertyKey, value: unknown): void => {
      Object.defineProperty(this, key, { value, writable: true, configurable: true });
    };
    for (const [method, role] of Object.entries(ROLES) as [MethodName, Role][]) {
      const call: unknown = Reflect.get(inner, method);
      if (typeof call !== 'function') continue;
      const bound: Call = call.bind(inner);
      const wrapped = this.wrap(role, tenants === undefined ? this.evicting(role, bound, method) : bound, method);
      define(method, method === 'dispose' ? () => (this.isGone ? undefined : wrapped(0, 0)) : wrapped);
    }
    for (const [figure, get] of Object.entries(OPTIONAL_FIGURES)) {
      if (figure in inner) Object.defineProperty(this, figure, { get });
    }
    if ('scope' in inner) define('scope', () => this.openScope());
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
    this.requireUsable();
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

  /** Whether the layer was undone by a restore, or the allocator has gone. */
  get isGone(): boolean {
    return this.ownTenancy?.isOver === true || this.coreTenancy?.isOver === true;
  }

  /** A layer asks instead, since its allocator would have to keep every layer alive to tell them. */
  setAddress(): void {}

  covers(address: number): boolean {
    return this.inner.owns?.(address) ?? true;
  }

  /** The first step of every call, before it touches the heap. */
  requireUsable(): void {
    if (this.isGone) throw tenantGone(this.name, this.ownTenancy?.isOver === true ? this.ownTenancy : this.coreTenancy);
    this.catchUp();
  }

  /** Notices that every block went without a call to the layer, as those of `memory.frame` do. */
  protected catchUp(): void {
    if (this.era === this.tenants.era) return;
    this.era = this.tenants.era;
    this.forgetBlocks();
  }

  protected forgetBlocks(): void {}

  /** Has the layer rolled back, if `address` is. By default that is its allocator's. The last step of a constructor. */
  protected enlist(address = this.coreTenancy?.address ?? 0): void {
    this.requireUsable();
    this.ownTenancy = new Tenancy(this, this.inner, address, 'layer');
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

  private openScope(): unknown {
    this.requireUsable();
    const core = this.core as { scope?(): unknown; scopeThrough?(front: Layer): unknown };
    if (core.scopeThrough !== undefined) return core.scopeThrough(this);
    return 'mark' in this && 'rewind' in this ? new MarkScope(this as Layer & Rewindable, []) : core.scope?.();
  }

  /** Tells tenants what a user's own allocator cannot. */
  private evicting(role: Role, call: Call, method: MethodName): Call {
    const { tenants } = this;
    return (first, second) => {
      const result = call(first, second);
      if (role === 'free' || (role === 'reallocate' && result !== 0 && result !== first)) tenants.evict(first);
      else if (role === 'clear') tenants.evictAll(method === 'dispose' ? DISPOSED : RESET);
      else if (role === 'expire') tenants.evictUncovered(this, true, method === 'rewind' ? REWOUND : FRAME_ENDED);
      return result;
    };
  }
}
