/** Three significant digits, with thousands separated. */
export function formatNumber(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

function withUnit(value: number, units: readonly string[]): string {
  const power = Math.min(units.length - 1, Math.max(0, Math.floor(Math.log10(Number(value.toPrecision(3))) / 3)));
  return `${formatNumber(value / 1000 ** power)} ${units[power]}`;
}

export function formatTime(timeNs: number): string {
  return withUnit(timeNs, ['ns', 'µs', 'ms', 's']);
}

/** Only nothing at all is shown as 0 B. */
export function formatBytes(bytes: number): string {
  return bytes > 0 && bytes < 0.01 ? '< 0.01 B' : withUnit(bytes, ['B', 'kB', 'MB', 'GB']);
}

/** A Markdown table that also reads well in a terminal. The first row is the heading; figures align right. */
export function formatTable(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const rule = widths.map((width, column) => (column === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return [rows[0], rule, ...rows.slice(1)].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}
