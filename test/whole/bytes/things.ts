// The model of all that lives on the heap: who stands on whom, and who has gone.
import type { Allocator, InspectableAllocator } from 'stillheap';
import { named, type Run } from '../engine/run.js';

export type Cause = 'freed' | 'reset' | 'rewound' | 'frame ended' | 'scope ended' | 'disposed' | 'undone';
export type Span = readonly [address: number, bytes: number];

/** All that changes about a thing. Its values are replaced and never changed, so a shallow copy is a snapshot. */
export interface State {
  gone?: Cause;
  /** A plain number that may now mean something else, or an object that has been lent again. It is never used. */
  isForgotten?: boolean;
  /** When it got its first block. */
  born: number;
}

export abstract class Thing<Own = unknown, Real extends object = object> {
  id = 0;
  name = '';
  /** The allocator whose block it has, under any layers. */
  readonly home: Arena | undefined;
  readonly isRolledBack: boolean;
  state: State & Own;

  /** @param source What it was made on, unless that is the heap. */
  constructor(
    readonly kind: string,
    readonly real: Real,
    readonly source: Arena | undefined,
    own: Own,
  ) {
    this.home = source?.core;
    this.isRolledBack = source?.isRolledBack ?? kind !== 'frame';
    this.state = { born: 0, ...own };
  }

  get isLive(): boolean {
    return this.state.gone === undefined;
  }

  /** How many blocks of its home it has. */
  blockCount(): number {
    return 1;
  }

  /** Where its contents lie, if the public API tells. */
  span(): Span | undefined {
    return undefined;
  }

  /** Its block is taken away. */
  lose(cause: Cause): void {
    this.state.gone = cause;
  }

  /** Compares a live one with the model. */
  abstract verify(): void;
}

export interface Traits {
  /** It takes more blocks from its source as it fills. */
  readonly borrows?: boolean;
  readonly isChecked?: boolean;
  /** It is a class of the user's, which nothing rolls back or tells, or a layer over one. */
  readonly isOwn?: boolean;
  /** How many frames a block lives for. */
  readonly frames?: number;
}

interface ArenaState {
  /** When its live frames began. */
  frameStarts: readonly number[];
  /** It may have blocks of tenants that went when they lost another. */
  hasOrphans: boolean;
}

/** An allocator, a scratch scope, `memory.frame`, or a layer that was put over one of those later. */
export class Arena extends Thing<ArenaState, Allocator & Partial<InspectableAllocator>> {
  readonly core: Arena;

  constructor(
    kind: string,
    real: Allocator,
    source: Arena | undefined,
    readonly traits: Traits = {},
  ) {
    super(kind, real, source, { frameStarts: [0], hasOrphans: false });
    this.core = kind === 'layer' && source !== undefined ? source.core : this;
  }

  /** Whether its blocks are those of `memory.frame`. */
  get isScratch(): boolean {
    return this.core.kind === 'frame' || this.core.kind === 'scratchScope';
  }

  override blockCount(): number {
    return this.kind === 'layer' ? 0 : 1;
  }

  /** False where a request is sure to succeed. */
  mayRunOut(bytes: number, align = 8): boolean {
    if (!this.isLive) return false;
    const { largestFreeBytes, capacityBytes, usedBytes } = this.core.real;
    // That may be a free chunk, which serves its own class alone.
    if (this.core.kind === 'sizeClass' && Number(largestFreeBytes) <= 64) return true;
    return (largestFreeBytes ?? capacityBytes - usedBytes - 7) < Math.max(bytes, 1) + (align > 8 ? 2 * align + 32 : 0);
  }

  liveBlocks(): Span[] | undefined {
    if (this.core.real.walk === undefined) return undefined;
    const blocks: Span[] = [];
    this.core.real.walk((address, bytes, isLive) => isLive && blocks.push([address, bytes]));
    return blocks;
  }

  verify(): void {
    this.real.check?.();
  }
}

export const holds = ([start, size]: Span, [address, bytes]: Span) =>
  address >= start && address + bytes <= start + size;

const arenaOf = (thing: Thing) => (thing instanceof Arena ? thing.core : thing.home);

type Class<Kind> = abstract new (...values: never[]) => Kind;

export class Things {
  readonly all: Thing[] = [];
  private clock = 0;
  private focus: Arena | undefined;

  constructor(private readonly run: Run) {}

  now(): number {
    return ++this.clock;
  }

  add<Kind extends Thing>(thing: Kind): Kind {
    thing.id = this.run.dice.roll();
    thing.name = thing.kind === 'frame' ? 'frame' : thing.kind + this.all.length;
    thing.state.born = this.now();
    named(thing.name, thing.real);
    if (thing.kind !== 'frame') this.run.note(`// that is ${thing.name}`);
    this.all.push(thing);
    if (this.run.dice.chance(0.5)) this.focus = arenaOf(thing);
    return thing;
  }

  /** Mostly a live one, and else one that has gone. Often one near the last, so that calls on one allocator interleave. */
  pick<Kind extends Thing>(type: Class<Kind>, suits: (thing: Kind) => boolean = () => true): Kind | undefined {
    const { dice, seen } = this.run;
    const known = this.all.filter(
      (each): each is Kind => each instanceof type && !each.state.isForgotten && suits(each),
    );
    const [wantsLive, wantsNear] = [dice.chance(0.75), dice.chance(0.7)];
    const wantsScratch = dice.chance(0.3);
    const wanted = known.filter((each) => each.isLive === wantsLive && (wantsScratch || !arenaOf(each)?.isScratch));
    const near = wanted.filter((each) => wantsNear && arenaOf(each) === this.focus);
    const live = known.filter(({ isLive }) => isLive);
    const thing = dice.pick([near, wanted, live].find(({ length }) => length > 0) ?? known);
    if (thing?.isLive && (!wantsNear || !this.focus?.isLive)) this.focus = arenaOf(thing);
    if (thing?.isLive === false) seen.add(`stale ${thing.kind}`).add(`stale ${type.name}: ${thing.state.gone}`);
    return thing;
  }

  tenantsOf(arena: Arena): Thing[] {
    return this.all.filter((thing) => thing.home === arena.core && thing.isLive);
  }

  /** It goes, with all that stands on it. */
  end(thing: Thing, cause: Cause): void {
    thing.state.gone = cause;
    for (const tenant of this.all) if (tenant.home === thing && tenant.isLive) this.end(tenant, cause);
  }

  /** The arena stays, and takes back the blocks of some tenants or all. */
  evict(arena: Arena, cause: Cause, goes?: (tenant: Thing) => boolean): void {
    if (goes === undefined) arena.core.state.hasOrphans = false;
    for (const tenant of this.tenantsOf(arena)) {
      if (tenant.kind === 'layer' || goes?.(tenant) === false) continue;
      tenant.lose(cause);
      if (!tenant.isLive) this.end(tenant, cause);
    }
  }

  save(): Map<Thing, State> {
    return new Map(this.all.filter((thing) => thing.isRolledBack).map((thing) => [thing, { ...thing.state }]));
  }

  restore(states: Map<Thing, State>): void {
    for (const thing of this.all.filter(({ isRolledBack }) => isRolledBack)) {
      const isDeaf = thing.kind === 'mark' || (thing instanceof Arena && thing.traits.isOwn);
      thing.state = { ...(states.get(thing) ?? { ...thing.state, gone: 'undone', isForgotten: isDeaf }) };
    }
  }
}
