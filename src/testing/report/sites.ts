// Turns profiles into sites: functions with their authors' names, files and lines.
import type { Engine } from '../engine.js';
import { loadScripts } from '../source/load-scripts.js';
import type { Script } from '../source/script.js';
import { findSuspects, type Suspect } from '../source/suspects.js';
import { sumBytes, type Allocation, type CallFrame } from './allocations.js';
import { explain, fits, type PlacedSuspect } from './explain.js';
import { restoreInlined } from './inlining.js';
import { findLinkedBuild, packageOf } from './packages.js';
import type { GarbageSite } from './report.js';
import { printable } from './table.js';

/** Below both of these lies what V8 allocates once, for its own bookkeeping. */
const LEAST_BYTES = 0.5;
const LEAST_SHARE = 0.01;
const MINIFIED_COLUMN = 500;
const UNNAMED = '(evaluated code)';
const NO_MAP = 'Some of this code is minified and has no source map. Build with one to get names and lines.';

type Origin = Omit<GarbageSite, 'bytes' | 'causes' | 'caller'>;

/** `real` gives the bytes, and `uninlined`, which may be empty, the functions that were inlined. */
export async function findSites(engine: Engine, real: readonly Allocation[], uninlined: readonly Allocation[]) {
  const scriptIds = new Set([...real, ...uninlined].flatMap(({ stack }) => stack.map(({ scriptId }) => scriptId)));
  const functions = new Functions(engine, await loadScripts(engine, scriptIds));
  const allocations = restoreInlined(functions.dropUnnamed(real), functions.dropUnnamed(uninlined), (allocation) =>
    functions.suspectsOf(allocation.stack.at(-1)).some((suspect) => fits(suspect, allocation)),
  );
  const leastBytes = Math.min(LEAST_BYTES, sumBytes(real) * LEAST_SHARE);
  const sites: GarbageSite[] = [];
  const notes = new Set<string>();
  for (const [frame, own] of groupLargestFirst(allocations, ({ stack }) => stack.at(-1))) {
    if (sumBytes(own) < leastBytes) break;
    const origin = functions.originOf(frame);
    const caller = origin.dependency === undefined ? undefined : functions.mainCaller(own);
    const causes = explain(own, functions.suspectsOf(frame), origin);
    sites.push({ ...origin, bytes: sumBytes(own), ...(caller && { caller }), causes });
    if (origin.dependency === undefined && functions.lacksMap(frame)) notes.add(NO_MAP);
  }
  return { sites, notes: [...notes] };
}

export function sumGameBytes(sites: readonly GarbageSite[]): number {
  return sumBytes(sites.filter(({ dependency }) => dependency === undefined));
}

function groupLargestFirst(allocations: readonly Allocation[], keyOf: (each: Allocation) => CallFrame | undefined) {
  const groups = new Map<CallFrame, Allocation[]>();
  for (const allocation of allocations) {
    const key = keyOf(allocation);
    if (key && !groups.get(key)?.push(allocation)) groups.set(key, [allocation]);
  }
  return [...groups].sort(([, a], [, b]) => sumBytes(b) - sumBytes(a));
}

/** The suspect in its author's words. */
function unminify(suspect: Suspect, script: Script): Suspect {
  const { kind, offset, name, form, calleeOffset } = suspect;
  const moved = kind === 'closure' ? script.movedFunctionName(offset) : undefined;
  if (moved) return { kind: 'movedFunction', offset, name: moved };
  if (calleeOffset !== undefined && script.originalName(calleeOffset) === 'query') return { kind: 'terms', offset };
  return name && form !== 'call' ? { ...suspect, name: printable(script.originalName(offset) ?? name) } : suspect;
}

/** What is known of each function in the profiles, worked out when first asked for. */
class Functions {
  private readonly engine: Engine;
  private readonly scripts: ReadonlyMap<string, Script>;
  private readonly linkedBuild = findLinkedBuild(process.cwd());
  private readonly origins = new Map<CallFrame, Origin>();
  private readonly suspects = new Map<CallFrame, PlacedSuspect[]>();

  constructor(engine: Engine, scripts: ReadonlyMap<string, Script>) {
    this.engine = engine;
    this.scripts = scripts;
  }

  /** Code that `new Function` made has no file to go to, so it counts toward its caller. Pixi makes much of it. */
  dropUnnamed(allocations: readonly Allocation[]): Allocation[] {
    return allocations.map((allocation) => {
      const stack = allocation.stack.filter((frame) => frame.url !== '' || this.originOf(frame).file !== UNNAMED);
      return stack.length > 0 && stack.length < allocation.stack.length ? { ...allocation, stack } : allocation;
    });
  }

  originOf(frame: CallFrame): Origin {
    const origin = this.origins.get(frame) ?? this.findOrigin(frame);
    this.origins.set(frame, origin);
    return origin;
  }

  suspectsOf(frame: CallFrame | undefined): PlacedSuspect[] {
    const script = frame && this.scripts.get(frame.scriptId);
    if (!script) return [];
    const suspects =
      this.suspects.get(frame) ??
      findSuspects(script.text, script.offsetOf(frame.lineNumber, frame.columnNumber)).map((suspect) => {
        const { url, line } = script.placeOf(suspect.offset);
        return { ...unminify(suspect, script), file: this.fileOf(url), line: line + 1 };
      });
    this.suspects.set(frame, suspects);
    return suspects;
  }

  mainCaller(allocations: readonly Allocation[]): GarbageSite['caller'] {
    const isGame = (frame: CallFrame): boolean => this.originOf(frame).dependency === undefined;
    const [largest] = groupLargestFirst(allocations, ({ stack }) => stack.findLast(isGame));
    if (!largest) return undefined;
    const { name, file, line } = this.originOf(largest[0]);
    return { name, file, line };
  }

  lacksMap(frame: CallFrame): boolean {
    const looksMinified =
      frame.columnNumber > MINIFIED_COLUMN || (frame.lineNumber === 0 && frame.functionName.length <= 2);
    return looksMinified && !this.scripts.get(frame.scriptId)?.hasMap;
  }

  private fileOf(url: string): string {
    return printable(this.engine.fileOf(url) || UNNAMED);
  }

  private findOrigin({ scriptId, functionName, url, lineNumber, columnNumber }: CallFrame): Origin {
    const script = this.scripts.get(scriptId);
    const offset = script?.offsetOf(lineNumber, columnNumber) ?? 0;
    const place = script?.placeOf(offset) ?? { url, line: lineNumber, column: columnNumber };
    const file = this.fileOf(place.url);
    // A dependency's map may name its sources from anywhere.
    const dependency = packageOf(file, this.linkedBuild) ?? packageOf(this.fileOf(url), this.linkedBuild);
    return {
      name: printable(script?.originalFunctionName(offset) ?? (functionName || '(anonymous)')),
      file,
      line: place.line + 1,
      column: place.column + 1,
      ...(dependency !== undefined && { dependency }),
    };
  }
}
