// Names the causes at a site: what its source makes possible, kept only where the measurement bears it out.
import { CAUSES, causeOfMethod, type CauseKind } from '../source/causes.js';
import type { Suspect } from '../source/suspects.js';
import { sumBytes, type Allocation } from './allocations.js';
import type { GarbageCause } from './report.js';

/** A kind of object that is less than this share of a site's bytes explains nothing. */
const LEAST_SHARE = 0.02;
/** Many classes have methods of these names, so the built-in itself must have been seen to allocate. */
const MEASURED_ONLY = new Set<CauseKind>(['collection', 'hypot', 'clock']);
const ORDER = Object.keys(CAUSES);

type Place = Pick<GarbageCause, 'file' | 'line'>;

export type PlacedSuspect = Suspect & Place;

/** Whether `suspect` could have made `allocation`. */
export function fits(suspect: Suspect, { builtIn, isBoxedNumber }: Allocation): boolean {
  if (builtIn === 'next' || builtIn === 'values') return suspect.kind === 'iterator' || suspect.name === builtIn;
  if (builtIn) return suspect.name === builtIn;
  if (suspect.kind === 'outerFraction') return isBoxedNumber;
  if (isBoxedNumber) return suspect.kind === 'clock' || suspect.kind === 'hypot';
  return suspect.form !== 'call' || !MEASURED_ONLY.has(suspect.kind);
}

export function explain(
  all: readonly Allocation[],
  suspects: readonly PlacedSuspect[],
  { file, line }: Place,
): GarbageCause[] {
  const leastBytes = sumBytes(all) * LEAST_SHARE;
  const matters = (test: (allocation: Allocation) => boolean): boolean => sumBytes(all.filter(test)) > leastBytes;
  const found = suspects.filter((suspect) => matters((allocation) => fits(suspect, allocation)));
  const unexplained = all.filter((allocation) => !suspects.some((suspect) => fits(suspect, allocation)));

  for (const builtIn of new Set(unexplained.map((allocation) => allocation.builtIn))) {
    const left = unexplained.filter((allocation) => allocation.builtIn === builtIn);
    if (sumBytes(left) <= leastBytes) continue;
    const kind = causeOfMethod(builtIn);
    if (kind) found.push({ kind, offset: 0, file, line, name: builtIn, form: 'call' });
    if (builtIn) continue;
    // Numbers that are boxed side by side look like one larger object.
    const stores = suspects.filter((suspect) => suspect.kind === 'outerFraction');
    if (stores.length > 0) found.push(...stores);
    else if (left.some(({ isBoxedNumber }) => isBoxedNumber))
      found.push({ kind: 'boxedFraction', offset: 0, file, line });
  }

  const causes = found
    .sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind) || a.line - b.line)
    .map((suspect) => {
      const { what, cure } = CAUSES[suspect.kind];
      return { file: suspect.file, line: suspect.line, what: what.replace('%', () => describe(suspect)), cure };
    });
  return [...new Map(causes.map((cause) => [JSON.stringify(cause), cause])).values()];
}

function describe({ name, form }: Suspect): string {
  if (name === undefined) return 'joining text';
  if (form === 'call') return `\`${name}()\``;
  return form === 'new' ? `\`new ${name}\`` : `\`${name}\``;
}
