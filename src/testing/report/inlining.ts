// Gives inlined functions their own bytes back.
//
// The profiler counts what an inlined function allocates to the function that it was inlined into. A second profile,
// taken with inlining off, names every function, but it has garbage that is not real: fractions boxed to cross a call,
// and objects that inlining would have removed. So the first profile says how much, and the second only says who.
import { keyOfFrame, sumBytes, type Allocation, type CallFrame } from './allocations.js';

/** Bytes within this share of each other are taken to be the same garbage, sampled twice. */
const TOLERANCE = 0.15;

interface Candidate {
  readonly allocation: Allocation;
  /** Whether its source shows a cause. */
  readonly isExplained: boolean;
  /** The depth of the deepest function of its stack that the real profile has too. */
  readonly seenDepth: number;
  /** Those not yet matched with real ones. */
  bytes: number;
}

/** Where the last of `real` is in `whole`, if `whole` is `real` with inlined functions put back. Otherwise -1. */
function depthWithin(real: readonly CallFrame[], whole: readonly CallFrame[]): number {
  let depth = 0;
  for (const frame of real) {
    depth = whole.indexOf(frame, depth) + 1;
    if (depth === 0) return -1;
  }
  return depth;
}

function orElse<Item>(items: Item[], fallback: Item[]): Item[] {
  return items.length > 0 ? items : fallback;
}

/** The same bytes as `real`, on the stacks of `uninlined` wherever one fits. */
export function restoreInlined(
  real: readonly Allocation[],
  uninlined: readonly Allocation[],
  isExplained: (allocation: Allocation) => boolean,
): Allocation[] {
  const realStacks = [...new Set(real.map(({ stack }) => stack))];
  const candidates = uninlined.map((allocation) => ({
    allocation,
    isExplained: isExplained(allocation),
    seenDepth: realStacks.reduce((most, stack) => Math.max(most, depthWithin(stack, allocation.stack)), 0),
    bytes: allocation.bytes,
  }));

  const restored: Allocation[] = [];
  const unmatched = real.map((allocation) => {
    const inlined = findInlined(allocation, candidates);
    const sameSize = inlined.filter((each) => each.allocation.sizeKey === allocation.sizeKey && hasBytesLeft(each));
    const bytes = covers(sameSize, allocation.bytes) ? allocation.bytes : sumBytes(sameSize);
    restored.push(...divide(bytes, sameSize));
    return { allocation: { ...allocation, bytes: allocation.bytes - bytes }, inlined, sameSize };
  });
  // V8 makes neighbouring objects as one, whose size then matches none. Those get what the others have left.
  for (const { allocation, inlined, sameSize } of unmatched) {
    const pool = orElse(inlined.filter(hasBytesLeft), sameSize);
    restored.push(...(pool.length > 0 ? divide(allocation.bytes, pool) : [allocation]));
  }
  return restored.filter(({ bytes }) => bytes > 0);
}

/** What both profiles show, at the mean of their rates. A page's one-off events must not take the blame for others. */
export function keepRecurring(first: readonly Allocation[], second: readonly Allocation[]): Allocation[] {
  const alsoIn = (these: readonly Allocation[], others: readonly Allocation[]): Allocation[] => {
    const makers = new Set(others.map(({ stack }) => stack.at(-1)));
    return these.filter(({ stack }) => makers.has(stack.at(-1)));
  };
  const merged = new Map<string, Allocation>();
  for (const allocation of [...alsoIn(first, second), ...alsoIn(second, first)]) {
    const key = [allocation.sizeKey, allocation.builtIn, ...allocation.stack.map(keyOfFrame)].join();
    merged.set(key, { ...allocation, bytes: allocation.bytes / 2 + (merged.get(key)?.bytes ?? 0) });
  }
  return [...merged.values()];
}

function findInlined({ stack, builtIn }: Allocation, candidates: readonly Candidate[]): Candidate[] {
  const depthOf = ({ allocation }: Candidate): number => depthWithin(stack, allocation.stack);
  const below = candidates.filter((each) => each.allocation.builtIn === builtIn && depthOf(each) >= 0);
  // A deeper function that is in the real profile was not inlined, and has its bytes already.
  const inlined = below.filter((each) => each.seenDepth === depthOf(each));
  return orElse(inlined, below);
}

function hasBytesLeft({ bytes, allocation }: Candidate): boolean {
  return bytes > allocation.bytes * TOLERANCE;
}

function covers(pool: readonly Candidate[], bytes: number): boolean {
  return sumBytes(pool) >= bytes * (1 - TOLERANCE);
}

/** Those whose source shows a cause come first. The others get only what is clearly left over. */
function divide(bytes: number, pool: Candidate[]): Allocation[] {
  const explained = pool.filter((each) => each.isExplained);
  const others = pool.filter((each) => !each.isExplained);
  const explainedBytes = others.length === 0 || covers(explained, bytes) ? bytes : sumBytes(explained);
  const leftBytes = bytes - explainedBytes;
  const suspects = narrow(leftBytes, others);
  // With no cause to go by and several that could have, none is blamed: their common caller is.
  const stack = hasSurplus(suspects, leftBytes) ? commonStack(suspects) : undefined;
  return [
    ...share(explainedBytes, narrow(explainedBytes, explained)),
    ...share(leftBytes, suspects).map((allocation) => (stack?.length ? { ...allocation, stack } : allocation)),
  ];
}

function hasSurplus(pool: readonly Candidate[], bytes: number): boolean {
  return sumBytes(pool) > bytes * (1 + TOLERANCE);
}

/** Where more bytes are on offer than are real, those that would account for them alone. */
function narrow(bytes: number, pool: Candidate[]): Candidate[] {
  const fitting = pool.filter((each) => Math.abs(each.bytes - bytes) < bytes * TOLERANCE);
  return hasSurplus(pool, bytes) ? orElse(fitting, pool) : pool;
}

function commonStack(pool: readonly Candidate[]): readonly CallFrame[] {
  const [{ stack }] = pool.map(({ allocation }) => allocation);
  const depth = stack.findIndex((frame, at) => pool.some(({ allocation }) => allocation.stack[at] !== frame));
  return depth < 0 ? stack : stack.slice(0, depth);
}

function share(bytes: number, takers: Candidate[]): Allocation[] {
  const weightOf = (each: Candidate): number => (hasBytesLeft(each) ? each.bytes : each.allocation.bytes);
  const totalWeight = takers.reduce((sum, each) => sum + weightOf(each), 0);
  return takers.map((taker) => {
    const part = (bytes * weightOf(taker)) / totalWeight;
    taker.bytes = Math.max(0, taker.bytes - part);
    return { ...taker.allocation, bytes: part };
  });
}
