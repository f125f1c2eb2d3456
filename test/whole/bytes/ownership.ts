// The checks that each live block has exactly one owner, and that former owners know it.
import { ensure, type Run } from '../engine/run.js';
import { Arena, holds, type Span, type Thing, type Things } from './things.js';

export interface Claim {
  readonly name: string;
  readonly span: Span;
}

function verifyNoOverlap(claims: Claim[]): void {
  claims.sort((a, b) => a.span[0] - b.span[0]);
  for (let index = 1; index < claims.length; index++) {
    const { name, span } = claims[index - 1];
    ensure(span[0] + span[1] <= claims[index].span[0], `${name} overlaps ${claims[index].name}`);
  }
}

/** It has as many live blocks as its tenants have: fewer would be shared, and more have leaked. */
function verifyCount(arena: Arena, blocks: Span[], tenants: Thing[]): void {
  const count = tenants.reduce((sum, tenant) => sum + tenant.blockCount(), 0);
  const mayHaveMore = arena.state.hasOrphans || tenants.some((each) => each instanceof Arena && each.traits.borrows);
  const isRight = mayHaveMore ? blocks.length >= count : blocks.length === count;
  ensure(isRight, `${arena.name} has ${blocks.length} live blocks, and its tenants have ${count}`);
}

const FIGURES = ['usedBytes', 'length', 'byteLength', 'size'];

/** Whatever has just gone knows it. Commands try its other calls later. */
export function verifyGone(run: Run, wereLive: readonly Thing[]): void {
  run.command = 'verifyGone';
  for (const { isLive, state, name, real } of wereLive) {
    const figure = isLive || state.isForgotten ? undefined : FIGURES.find((key) => key in real);
    if (figure !== undefined) run.call(`${name}.${figure}`, () => Reflect.get(real, figure), { refused: true });
  }
}

/** @param others What else lies on the heap. */
export function verifyOwnership(things: Things, others: Claim[]): void {
  const live = things.all.filter(({ isLive }) => isLive);
  const blocksOf = new Map<Arena, Span[] | undefined>();
  for (const thing of live) {
    thing.verify();
    const blocks = thing instanceof Arena && thing.core === thing ? thing.liveBlocks() : undefined;
    if (blocks === undefined) continue;
    blocksOf.set(thing as Arena, blocks);
    verifyCount(thing as Arena, blocks, things.tenantsOf(thing as Arena));
  }

  const claims = [...others];
  const owners = new Map<Span, Thing>();
  for (const thing of live) {
    const span = thing.span();
    if (span === undefined) continue;
    claims.push({ name: thing.name, span });
    // It lies in a live block of every allocator under it, which is that of the next one up and of nobody else.
    for (let owner = thing; owner.home !== undefined; owner = owner.home) {
      const blocks = blocksOf.get(owner.home);
      if (blocks === undefined) continue;
      const block = blocks.find((each) => holds(each, span));
      ensure(block !== undefined, `${thing.name} lies in no live block of ${owner.home.name}`);
      ensure((owners.get(block) ?? owner) === owner, `${owner.name} shares a block with ${owners.get(block)?.name}`);
      owners.set(block, owner);
    }
  }
  verifyNoOverlap(claims);
}
