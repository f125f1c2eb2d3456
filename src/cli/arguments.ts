// The command line: its help, and the checks on it.
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { UsageError } from '../heap/errors.js';

export const HELP = `Usage: stillheap garbage <url> [options]

Opens a page in Chromium or Chrome, and says which functions make garbage in each animation frame.

  --warm-up <seconds>  How long the page runs before it is measured. Default 10.
  --seconds <seconds>  How long it is measured. Default 5.
  --visible            Show the window, so that you can play meanwhile.
  --max-bytes <bytes>  Exit with 1 if a frame makes more than this.
  --ignore <package>   Do not count this dependency toward --max-bytes. May be repeated.
  --json               Print the report as JSON.
  --timeout <seconds>  How long to wait for the page and for its frames. Default 15, or 120 with --visible.
  --help               Print this.

CHROME_PATH names the browser, if it is not found. The exit code is 2 if the page could not be measured.
`;

const OPTIONS = {
  'warm-up': { type: 'string' },
  seconds: { type: 'string' },
  visible: { type: 'boolean' },
  'max-bytes': { type: 'string' },
  ignore: { type: 'string', multiple: true },
  json: { type: 'boolean' },
  timeout: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;
const MOST_SECONDS = 86_400;
const MOST_BYTES = 1e15;

export interface Settings {
  readonly url: URL;
  readonly warmUpSeconds: number;
  readonly seconds: number;
  readonly timeoutSeconds: number;
  readonly maxBytes: number | undefined;
  readonly ignored: readonly string[];
  readonly isVisible: boolean;
  readonly printsJson: boolean;
}

/** `undefined` where help is asked for. A `UsageError` for anything wrong. */
export function readSettings(args: string[]): Settings | undefined {
  const { values, positionals } = parse(args);
  if (values.help) return undefined;
  const [command, address, extra] = positionals;
  if (command !== 'garbage') {
    throw new UsageError(
      `${command ? `There is no command ${command}. ` : ''}Usage: stillheap garbage <url>. See --help.`,
    );
  }
  if (address === undefined) throw new UsageError('Name the page, as in: stillheap garbage http://localhost:5173');
  if (extra !== undefined) throw new UsageError(`It measures one page at a time, so ${extra} is one too many.`);
  const isVisible = values.visible ?? false;
  return {
    url: readUrl(address),
    warmUpSeconds: readNumber('warm-up', values['warm-up'], 0, MOST_SECONDS) ?? 10,
    seconds: readNumber('seconds', values.seconds, 0.1, MOST_SECONDS) ?? 5,
    timeoutSeconds: readNumber('timeout', values.timeout, 0.1, MOST_SECONDS) ?? (isVisible ? 120 : 15),
    maxBytes: readNumber('max-bytes', values['max-bytes'], 0, MOST_BYTES),
    ignored: (values.ignore ?? []).map(readPackage),
    isVisible,
    printsJson: values.json ?? false,
  };
}

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${(error as Error).message.split(/\.\s/)[0]}. See --help.`);
  }
}

function readNumber(option: string, text: string | undefined, least: number, most: number): number | undefined {
  if (text === undefined) return undefined;
  const value = text.trim() === '' ? NaN : Number(text);
  if (value >= least && value <= most) return value;
  throw new UsageError(`--${option} must be a number from ${least} to ${most}, not "${text}".`);
}

function readPackage(name: string): string {
  if (name.trim() !== '') return name;
  throw new UsageError("--ignore needs a package's name.");
}

/** Also takes `localhost:5173`, and the path of a file. */
function readUrl(address: string): URL {
  if (existsSync(address)) return pathToFileURL(address);
  const text = /^(localhost|[\w.-]+:\d+)(\/|$)/.test(address) ? `http://${address}` : address;
  if (/^(https?|file):/i.test(text) && URL.canParse(text)) return new URL(text);
  throw new UsageError(`${address} is neither an http, https or file address, nor a file.`);
}
