// The command line's checks, and the flags that the browser is given.
import { expect, test } from 'vitest';
import { readSettings } from '../../src/cli/arguments.js';
import { browserFlags } from '../../src/cli/browser.js';

const read = (line: string) => readSettings(line.split(' ').filter(Boolean));

test.each([
  ['localhost:5173/game', /^http:\/\/localhost:5173\/game$/],
  ['https://localhost/?level=2', /^https:\/\/localhost\/\?level=2$/],
  ['demo/index.html', /^file:.*\/demo\/index\.html$/],
])('takes the address %s', (address, expected) => {
  expect(read(`garbage ${address}`)?.url.href).toMatch(expected);
});

test('reads its options, and waits longer for a player', () => {
  expect(read('garbage localhost --visible --max-bytes 0 --ignore a --ignore b')).toMatchObject({
    maxBytes: 0,
    ignored: ['a', 'b'],
    timeoutSeconds: 120,
  });
  expect(read('--help')).toBeUndefined();
});

test.each([
  ['', 'Usage: stillheap garbage <url>'],
  ['rubbish localhost', 'There is no command rubbish'],
  ['garbage', 'Name the page'],
  ['garbage localhost 100', '100 is one too many'],
  ['garbage ftp://localhost', 'neither an http'],
  ['garbage localhost --maxbytes 1', "Unknown option '--maxbytes'"],
  ['garbage localhost --max-bytes', 'argument missing'],
  ['garbage localhost --max-bytes 1kB', '--max-bytes must be a number from 0 to 1000000000000000, not "1kB"'],
  ['garbage localhost --max-bytes 1e16', '--max-bytes must be a number'],
  ['garbage localhost --warm-up 86401', 'from 0 to 86400'],
  ['garbage localhost --ignore=', '--ignore needs'],
  ['garbage localhost --max-bytes=', '--max-bytes must be a number'],
  ['garbage localhost --seconds 0', '--seconds must be a number from 0.1'],
])('refuses "%s"', (line, message) => {
  expect(() => read(line)).toThrow(message);
});

test('the sandbox is off only for root', () => {
  expect(browserFlags('profile', false, true)).toContain('--no-sandbox');
  expect(browserFlags('profile', false, false)).not.toContain('--no-sandbox');
});
