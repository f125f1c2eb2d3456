// What `checked` remembers of each live block.

/** A block that is still live. */
export interface Leak {
  readonly address: number;
  readonly bytes: number;
  readonly tag: string;
  /** The call stack of its allocation, innermost first. Empty if `callSites` is off. */
  readonly site: string;
}

/** What `checked` knows of a block. */
export interface BlockRecord {
  readonly address: number;
  /** What was asked for. The rest, up to `size`, is guard. */
  bytes: number;
  size: number;
  readonly align: number;
  readonly tag: string;
  readonly trace: Trace | undefined;
  /** Set if it was a restore or a load that took it away. */
  readonly isUndone?: boolean;
}

/** The engine turns a stack into text only when it is read. */
export interface Trace {
  readonly stack?: string;
}

/** The stack above `entry`, or the whole stack where the engine cannot cut it. */
export function traceAbove(entry: (...parameters: never[]) => unknown): Trace {
  if (!('captureStackTrace' in Error)) return new (Error as ErrorConstructor)();
  const trace = {};
  Error.captureStackTrace(trace, entry);
  return trace;
}

export function toLeak({ address, bytes, tag, trace }: BlockRecord): Leak {
  const lines = (trace?.stack ?? '').split('\n').map((line) => line.trim());
  return { address, bytes, tag, site: lines.filter((line) => line !== '' && !/^Error:?$/.test(line)).join('\n') };
}

function describeOrigin({ tag, site }: Leak): string {
  const tagged = tag === '' ? '' : ` tagged ${JSON.stringify(tag)}`;
  return site === '' ? tagged : `${tagged}, allocated\n${site.replaceAll(/^/gm, '    ')}`;
}

export function describeBlock(record: BlockRecord): string {
  return `${record.bytes} bytes at ${record.address}${describeOrigin(toLeak(record))}`;
}

/** One entry for each tag and call site, the largest first. */
export function describeLeaks(owner: string, leaks: readonly Leak[]): string {
  const groups = new Map<string, { count: number; bytes: number }>();
  for (const leak of leaks) {
    const origin = describeOrigin(leak);
    const { count = 0, bytes = 0 } = groups.get(origin) ?? {};
    groups.set(origin, { count: count + 1, bytes: bytes + leak.bytes });
  }
  return [...groups]
    .sort(([, left], [, right]) => right.bytes - left.bytes)
    .map(([origin, { count, bytes }]) => `${owner}: ${bytes} bytes in ${count} block${count === 1 ? '' : 's'}${origin}`)
    .join('\n');
}
