// Takes a profile with V8's sampling heap profiler, and flattens it to a list of who allocated what.
import type { Engine } from '../engine.js';
import { chooseInterval, sizeKeyOf } from './interval.js';

/** A function, by where its parameters start. Lines and columns count from 0. */
export interface CallFrame {
  readonly functionName: string;
  readonly scriptId: string;
  readonly url: string;
  readonly lineNumber: number;
  readonly columnNumber: number;
}

/** The objects of one size that one stack made. */
export interface Allocation {
  /** Outermost first, without built-ins. One function is one object within a `Sampler`. */
  readonly stack: readonly CallFrame[];
  /** The built-in, called by the last of `stack`, that made them. Empty if that function did so itself. */
  readonly builtIn: string;
  /** Equal for objects of equal size, within a `Sampler`. */
  readonly sizeKey: number;
  readonly isBoxedNumber: boolean;
  readonly bytes: number;
}

interface ProfileNode {
  readonly id: number;
  readonly callFrame: CallFrame;
  readonly selfSize: number;
  readonly children: readonly ProfileNode[];
}

interface Profile {
  readonly head: ProfileNode;
  readonly samples: readonly { readonly nodeId: number; readonly size: number }[];
}

/** Enough to see a site that makes a thousandth of the garbage. */
const WANTED_SAMPLES = 30_000;

export function keyOfFrame({ scriptId, lineNumber, columnNumber }: CallFrame): string {
  return `${scriptId}:${lineNumber}:${columnNumber}`;
}

export function sumBytes(items: readonly { readonly bytes: number }[]): number {
  return items.reduce((sum, { bytes }) => sum + bytes, 0);
}

/** Takes profiles that can be compared with each other. */
export class Sampler {
  private readonly engine: Engine;
  private readonly intervalBytes: number;
  private readonly frames = new Map<string, CallFrame>();

  /** `expectedBytes` is about what one profile will see. */
  constructor(engine: Engine, expectedBytes: number) {
    this.engine = engine;
    this.intervalBytes = chooseInterval(expectedBytes / WANTED_SAMPLES, engine.boxedNumberBytes);
  }

  /** What is allocated during `work`, collected or not. `work` returns the count to divide the bytes by. */
  async sample(work: () => number | Promise<number>): Promise<Allocation[]> {
    await this.engine.send('HeapProfiler.startSampling', {
      samplingInterval: this.intervalBytes,
      includeObjectsCollectedByMajorGC: true,
      includeObjectsCollectedByMinorGC: true,
    });
    let count: number;
    let profile: Profile;
    try {
      count = await work();
    } finally {
      ({ profile } = await this.engine.send<{ profile: Profile }>('HeapProfiler.stopSampling'));
    }
    return this.flatten(profile, count);
  }

  private flatten({ head, samples }: Profile, count: number): Allocation[] {
    const sizesByNode = new Map<number, Map<number, number>>();
    for (const { nodeId, size } of samples) {
      const sizes = sizesByNode.get(nodeId) ?? new Map<number, number>();
      sizesByNode.set(nodeId, sizes.set(size, (sizes.get(size) ?? 0) + size));
    }
    const numberKey = sizeKeyOf(this.engine.boxedNumberBytes, this.intervalBytes);
    const allocations: Allocation[] = [];

    const visit = (node: ProfileNode, callers: readonly CallFrame[], outerBuiltIn: string): void => {
      const { callFrame } = node;
      const isBuiltIn = callFrame.scriptId === '0' || callFrame.url.startsWith('node:');
      const stack = isBuiltIn ? callers : [...callers, this.intern(callFrame)];
      const builtIn = isBuiltIn ? outerBuiltIn || callFrame.functionName : '';
      const sizes = [...(sizesByNode.get(node.id) ?? [])];
      const sampledBytes = sizes.reduce((sum, [, bytes]) => sum + bytes, 0);
      for (const [sizeKey, sampled] of sizes) {
        const bytes = (node.selfSize * sampled) / sampledBytes / count;
        allocations.push({ stack, builtIn, sizeKey, isBoxedNumber: sizeKey === numberKey, bytes });
      }
      for (const child of node.children) visit(child, stack, builtIn);
    };
    visit(head, [], '');
    return allocations;
  }

  private intern(frame: CallFrame): CallFrame {
    const key = keyOfFrame(frame);
    if (!this.frames.has(key)) this.frames.set(key, frame);
    return this.frames.get(key) ?? frame;
  }
}
