// Where a step's garbage is made. The meter gives the total, and the heap profiler divides it.
import { isCollectingCoverage, withoutInlining, type Engine } from './engine.js';
import { LocalEngine } from './local-engine.js';
import { readPlan, type GarbageOptions, type Plan } from './options.js';
import { Sampler, sumBytes, type Allocation } from './report/allocations.js';
import type { GarbageReport } from './report/report.js';
import { findSites, sumGameBytes } from './report/sites.js';
import { formatBytes, formatSites } from './report/table.js';
import { hasFallen, settle, type Reading } from './settle.js';
import { inTurn } from './turns.js';

const SAMPLES_IN_PROFILE = 3;
/** A profile that is further than this share from the meter's figure is taken again, at most so many times. */
const PROFILE_TOLERANCE = 0.1;
const MOST_RETAKES = 4;
/** The profiler keeps this many of a stack's innermost frames. */
const DEEPEST_STACK = 128;
/** V8 keeps what it has learnt about a function, so the second warm-up is quicker than the first. */
const SECOND_WARM_UP_MS = { least: 300, most: 3000 };

const WARMING_UP = 'The step was still warming up: its garbage was falling when the time ran out. Raise `warmUpMs`.';
const COVERAGE = 'Coverage is being collected, so an inlined function is counted to its caller. Measure without it.';

/**
 * As `measureGarbage`, and says which functions make the garbage and what in them is known to. Node only.
 *
 * Where there is garbage it takes about three times as long, and leaves the process's code to warm up again.
 */
export async function findGarbage(step: () => unknown, options: GarbageOptions = {}): Promise<GarbageReport> {
  return inTurn(() => investigate(readPlan('findGarbage', step, options)));
}

/** Throws an `Error` that holds the table of `findGarbage`, unless `step` makes 0 B after warm-up. */
export async function assertNoGarbage(step: () => unknown, options: GarbageOptions = {}): Promise<void> {
  const report = await inTurn(() => investigate(readPlan('assertNoGarbage', step, options)));
  if (report.bytes === 0) return;
  throw new Error(`Expected no garbage, but each call makes ${formatBytes(report.bytes)}.\n\n${formatSites(report)}\n`);
}

function noGarbage(): GarbageReport {
  return { bytes: 0, gameBytes: 0, sites: [], isWarmingUp: false, notes: [] };
}

async function investigate(plan: Plan): Promise<GarbageReport> {
  const reading = await settle(plan);
  if (reading.bytes === 0) return noGarbage();
  const engine = new LocalEngine();
  try {
    return await locate(engine, plan, reading);
  } finally {
    engine.close();
  }
}

async function locate(engine: Engine, plan: Plan, first: Reading): Promise<GarbageReport> {
  const calls = first.calls * SAMPLES_IN_PROFILE;
  const sampler = new Sampler(engine, first.bytes * calls);
  const profile = async (): Promise<Allocation[]> => {
    // The meter's loop may have had the step inlined, and left the step itself cold.
    profiledCalls(plan.step, first.calls);
    const allocations = await sampler.sample(() => (profiledCalls(plan.step, calls), calls));
    return keepWithinStep(allocations);
  };

  const settleAgain = (warmUpMs: number) => settle({ ...plan, calls: first.calls, warmUpMs });

  const firstProfile = await profile();
  const second = await settleAgain(0);
  const bytes = Math.min(first.bytes, second.bytes);
  if (bytes === 0) return noGarbage();
  const isWarmingUp = first.wasFalling || hasFallen(first.bytes, second.bytes);
  const real = await findTypical(firstProfile, bytes, () => settleAgain(0).then(profile));

  const isCovered = await isCollectingCoverage(engine);
  const warmUpMs = Math.min(Math.max(plan.warmUpMs, SECOND_WARM_UP_MS.least), SECOND_WARM_UP_MS.most);
  const profileAgain = () => settleAgain(warmUpMs).then(profile);
  const uninlined = isCovered ? [] : await withoutInlining(engine, profileAgain);

  const found = await findSites(engine, real, uninlined);
  const scale = bytes / sumBytes(found.sites);
  const sites = found.sites.map((site) => ({ ...site, bytes: site.bytes * scale }));
  const notes = [...(isWarmingUp ? [WARMING_UP] : []), ...(isCovered ? [COVERAGE] : []), ...found.notes];
  return { bytes, gameBytes: sumGameBytes(sites), sites, isWarmingUp, notes };
}

/**
 * The profile that comes nearest to the meter's `bytes`. The meter passes over a burst that happens once, as when V8
 * discards a function's code, and a profile that caught one would blame it for the garbage of every call.
 */
async function findTypical(
  first: Allocation[],
  bytes: number,
  retake: () => Promise<Allocation[]>,
): Promise<Allocation[]> {
  const errorOf = (profile: Allocation[]): number => Math.abs(Math.log(sumBytes(profile) / bytes));
  let nearest = first;
  for (let retakes = 0; retakes < MOST_RETAKES && errorOf(nearest) > PROFILE_TOLERANCE; retakes++) {
    const next = await retake();
    if (errorOf(next) < errorOf(nearest)) nearest = next;
  }
  return nearest;
}

/** V8 learns nothing of a callee that `Reflect.apply` is handed, so `step` is never inlined here and keeps its name. */
function profiledCalls(step: () => unknown, calls: number): void {
  const noArguments: unknown[] = [];
  for (let call = 0; call < calls; call++) Reflect.apply(step, undefined, noArguments);
}

/** Leaves out what the profiler's own calls allocate, and the frames above the step. */
function keepWithinStep(allocations: readonly Allocation[]): Allocation[] {
  return allocations.flatMap((allocation) => {
    const depth = allocation.stack.findIndex(({ functionName }) => functionName === profiledCalls.name) + 1;
    if (depth > 0) return [{ ...allocation, stack: allocation.stack.slice(depth) }];
    // Built-ins are gone from the stack, and may have been every other frame of it.
    return allocation.stack.length >= DEEPEST_STACK / 4 ? [allocation] : [];
  });
}
