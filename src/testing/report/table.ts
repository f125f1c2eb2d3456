// A report as text for a terminal.
import { isAbsolute, relative } from 'node:path';
import { sumBytes } from './allocations.js';
import type { GarbageReport, GarbageSite } from './report.js';

const MOST_GAME_SITES = 15;
const MOST_DEPENDENCY_SITES = 8;
const MOST_CAUSES = 4;
const BYTES_WIDTH = 11;
const LONGEST_ALIGNED_NAME = 32;
/** Beyond any line that a person writes, so the line alone would not find the function. */
const FAR_COLUMN = 200;
const INDENT = ' '.repeat(BYTES_WIDTH + 4);

/** Spells out the characters that would steer a terminal, since a page chooses its own names and messages. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function formatBytes(bytes: number): string {
  const rounded = bytes < 10 ? Number(bytes.toPrecision(2)) : Math.round(bytes);
  return `${rounded.toLocaleString('en-US', { maximumFractionDigits: 6 })} B`;
}

/** The sites, the game's apart from those of its dependencies, and then the notes. */
export function formatSites({ sites, notes }: GarbageReport): string {
  const game = sites.filter(({ dependency }) => dependency === undefined);
  const dependencies = sites.filter(({ dependency }) => dependency !== undefined);
  const toldCures = new Set<string>();

  const tellCauses = ({ causes, file }: GarbageSite): string[] =>
    [...new Map(causes.map(({ what, cure }) => [what, cure]))].slice(0, MOST_CAUSES).flatMap(([what, cure]) => {
      const alike = causes.filter((cause) => cause.what === what);
      const places = alike.map((cause) =>
        cause.file === file ? `line ${cause.line}` : `${shorten(cause.file)}:${cause.line}`,
      );
      const told = [`${INDENT}${places.join(', ')}: ${what}.`];
      if (!toldCures.has(cure)) told.push(...cure.split(/(?<=\.) /).map((sentence) => `${INDENT}  ${sentence}`));
      toldCures.add(cure);
      return told;
    });
  const tellCaller = ({ caller }: GarbageSite): string[] =>
    caller ? [`${INDENT}called from ${caller.name}  ${shorten(caller.file)}:${caller.line}`] : [];

  return [
    formatPart(`Your code: ${formatBytes(sumBytes(game))}`, game, MOST_GAME_SITES, tellCauses),
    formatPart(`Dependencies: ${formatPackages(dependencies)}`, dependencies, MOST_DEPENDENCY_SITES, tellCaller),
    ...notes,
  ]
    .filter((part) => part !== '')
    .join('\n\n');
}

function formatPackages(sites: readonly GarbageSite[]): string {
  const totals = new Map<string | undefined, number>();
  for (const { dependency, bytes } of sites) totals.set(dependency, (totals.get(dependency) ?? 0) + bytes);
  return [...totals]
    .sort(([, a], [, b]) => b - a)
    .map(([name, bytes]) => `${formatBytes(bytes)} in ${name}`)
    .join(', ');
}

function formatPart(title: string, sites: readonly GarbageSite[], most: number, tell: (site: GarbageSite) => string[]) {
  if (sites.length === 0) return '';
  const shown = sites.slice(0, most);
  const rest = sites.slice(most);
  const nameWidth = Math.min(LONGEST_ALIGNED_NAME, Math.max(...shown.map(({ name }) => name.length)));
  const row = (bytes: number, text: string): string => `${formatBytes(bytes).padStart(BYTES_WIDTH)}  ${text}`;
  const rows = shown.flatMap((site) => {
    const place = `${shorten(site.file)}:${site.line}${site.column > FAR_COLUMN ? `:${site.column}` : ''}`;
    return [row(site.bytes, `${site.name.padEnd(nameWidth)}  ${place}`), ...tell(site)];
  });
  if (rest.length > 0) rows.push(row(sumBytes(rest), `in ${rest.length} more`));
  return [title, ...rows].join('\n');
}

function shorten(file: string): string {
  const path = isAbsolute(file) ? relative(process.cwd(), file) : file;
  return path.startsWith('..') ? file : path;
}
