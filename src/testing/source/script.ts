// One script as V8 ran it, and the way from a place in it to the place that its author wrote.
import { SourceMap, type SourceMapPayload } from 'node:module';

/** Lines and columns count from 0 here, as they do in V8 and in source maps. */
export interface Place {
  readonly url: string;
  readonly line: number;
  readonly column: number;
}

/** A source map's JSON, and the address that its sources are relative to. */
export interface MapFile {
  readonly text: string;
  readonly url: string;
}

const IDENTIFIER = String.raw`[\p{ID_Start}$_#][\p{ID_Continue}$]*`;
const FIRST_NAME = new RegExp(`^${IDENTIFIER}`, 'u');
/** What stands before a function's parameters: `name`, `name<T>`, `name = `, `name: async function `. */
const NAME_BEFORE_PARAMETERS = new RegExp(
  String.raw`(${IDENTIFIER})\s*(?:[=:]\s*(?:async\s*)?(?:function\s*\*?\s*)?)?(?:<[^()]*>)?$`,
  'u',
);
const DECLARED_FUNCTION = new RegExp(String.raw`^\s*(?:export\s+)?(?:async\s+)?function\s*\*?\s*(${IDENTIFIER})`, 'u');
const DECLARED_VARIABLE = new RegExp(String.raw`\b(?:const|let|var)\s+(${IDENTIFIER})[^=]*=\s*(?:async\s*)?\(?$`, 'u');
const NOT_NAMES = new Set(['function', 'async', 'return', 'constructor', 'default']);
const LINE_BREAK = /\r\n?|[\n\u2028\u2029]/g;
const LONGEST_HEADING = 200;

export class Script {
  readonly text: string;
  private readonly start: Place;
  private readonly lineOffsets: number[];
  private readonly map: SourceMap | undefined;
  private readonly payload: Partial<SourceMapPayload>;
  private readonly mapUrl: string;
  private readonly originalLines = new Map<string, string[] | undefined>();

  /** `start` is where the text begins in its file: an inline script begins part of the way down its page. */
  constructor(start: Place, text: string, mapFile?: MapFile) {
    this.start = start;
    this.text = text;
    this.lineOffsets = [0, ...Array.from(text.matchAll(LINE_BREAK), (found) => found.index + found[0].length)];
    this.map = mapFile && parseMap(mapFile.text);
    this.payload = this.map?.payload ?? {};
    this.mapUrl = mapFile?.url ?? start.url;
  }

  get hasMap(): boolean {
    return this.map !== undefined;
  }

  offsetOf(line: number, column: number): number {
    const row = line - this.start.line;
    return (this.lineOffsets[row] ?? this.text.length) + column - (row === 0 ? this.start.column : 0);
  }

  /** The place in the author's source, or else in the script. */
  placeOf(offset: number): Place {
    const mapped = this.findEntry(offset);
    if (!mapped) return this.generatedPlace(offset, this.start.line);
    const root = this.payload.sourceRoot ? this.payload.sourceRoot.replace(/\/?$/, '/') : '';
    return { url: resolveUrl(root + mapped.source, this.mapUrl), line: mapped.line, column: mapped.column };
  }

  /** What the author called the identifier at `offset`. */
  originalName(offset: number): string | undefined {
    const mapped = this.findEntry(offset);
    if (!mapped?.isExact) return undefined;
    return mapped.name ?? FIRST_NAME.exec(this.originalLine(mapped).slice(mapped.column))?.[0];
  }

  /** What the author called the function whose parameters are at `offset`, if a source map tells. */
  originalFunctionName(offset: number): string | undefined {
    const mapped = this.findEntry(offset);
    if (!mapped) return undefined;
    const heading = this.text.slice(Math.max(0, offset - LONGEST_HEADING), offset);
    const generated = NAME_BEFORE_PARAMETERS.exec(heading);
    const line = this.originalLine(mapped);
    const before = line.slice(Math.max(0, mapped.column - LONGEST_HEADING), mapped.column);
    return [
      generated && !NOT_NAMES.has(generated[1]) ? this.originalName(offset - generated[0].length) : undefined,
      // A minifier drops the name of a function that it moves into its only caller.
      DECLARED_FUNCTION.exec(line.slice(mapped.column))?.[1],
      DECLARED_VARIABLE.exec(before)?.[1],
      NAME_BEFORE_PARAMETERS.exec(before)?.[1],
    ].find((name) => name && !NOT_NAMES.has(name));
  }

  /** The name of the function, if the author declared one at the start of a line where a nameless one now stands. */
  movedFunctionName(offset: number): string | undefined {
    const mapped = /^function\s*\(/.test(this.text.slice(offset, offset + LONGEST_HEADING)) && this.findEntry(offset);
    return mapped ? DECLARED_FUNCTION.exec(this.originalLine(mapped))?.[1] : undefined;
  }

  private generatedPlace(offset: number, firstLine: number): Place {
    const row = Math.max(
      0,
      this.lineOffsets.findLastIndex((lineOffset) => lineOffset <= offset),
    );
    const column = offset - this.lineOffsets[row] + (row === 0 ? this.start.column : 0);
    return { url: this.start.url, line: firstLine + row, column: Math.max(0, column) };
  }

  private findEntry(offset: number) {
    // A loader that wraps a module starts it at a negative line or column, so that its map still fits.
    const { line, column } = this.generatedPlace(offset, Math.min(0, this.start.line));
    const entry = this.map?.findEntry(line, column);
    if (!entry || !('originalSource' in entry) || !entry.originalSource || entry.generatedLine !== line)
      return undefined;
    return {
      source: entry.originalSource,
      line: entry.originalLine,
      column: entry.originalColumn,
      name: (entry as { name?: string }).name,
      isExact: entry.generatedColumn === column,
    };
  }

  private originalLine({ source, line }: { source: string; line: number }): string {
    if (!this.originalLines.has(source)) {
      const { sources = [], sourcesContent } = this.payload;
      const content: unknown = sourcesContent?.[sources.indexOf(source)];
      this.originalLines.set(source, typeof content === 'string' ? content.split(LINE_BREAK) : undefined);
    }
    return this.originalLines.get(source)?.[line] ?? '';
  }
}

/** A dev server answers a missing map with its index page, so a map that cannot be read is no map. */
function parseMap(text: string): SourceMap | undefined {
  try {
    return new SourceMap(JSON.parse(text.replace(/^\)\]\}'.*/, '')) as SourceMapPayload);
  } catch {
    return undefined;
  }
}

export function resolveUrl(reference: string, base: string): string {
  return URL.canParse(reference, base) ? new URL(reference, base).href : reference;
}
