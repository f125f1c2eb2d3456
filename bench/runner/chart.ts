import { formatNumber } from './format.js';
import type { Timing } from './results.js';
import { median, percentile } from './statistics.js';

export interface Series extends Timing {
  readonly name: string;
}

const COLOURS = ['#0b8a6b', '#d1495b', '#4a6fd1'];
const LEFT = 64;
const TOP = 84;
const GAP = 28;
const PANEL_WIDTH = 400;
const PANEL_HEIGHT = 230;
const BOTTOM = TOP + PANEL_HEIGHT;

const escape = (words: string): string => words.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const whole = (count: number): string => count.toLocaleString('en');
const text = (x: number, y: number, words: string, attributes = ''): string =>
  `<text x="${x}" y="${y}" ${attributes}>${escape(words)}</text>`;

/** Round steps from 0 to at least `maxMs`. */
function axisTicks(maxMs: number): number[] {
  const power = 10 ** Math.floor(Math.log10(maxMs / 6));
  const [stepMs] = [1, 2, 5, 10].map((digit) => digit * power).filter((each) => each * 6 >= maxMs);
  return Array.from({ length: Math.ceil(maxMs / stepMs) + 1 }, (_, index) => index * stepMs);
}

function drawPanel({ name, stepsMs, collections }: Series, colour: string, ticksMs: readonly number[]): string[] {
  const y = (timeMs: number): string => (BOTTOM - Math.min(1, timeMs / Math.max(...ticksMs)) * PANEL_HEIGHT).toFixed(1);
  const perColumn = stepsMs.length / PANEL_WIDTH;
  const columns = Array.from({ length: PANEL_WIDTH }, (_, x) =>
    stepsMs.slice(Math.floor(x * perColumn), Math.ceil((x + 1) * perColumn)),
  );
  const area = (fraction: number): string =>
    `M0 ${BOTTOM}${columns.map((column) => `V${y(percentile(column, fraction))}h1`).join('')}V${BOTTOM}z`;
  const marks = collections.map((frame) => `M${(frame / perColumn).toFixed(2)} ${BOTTOM + 5}v9`);
  // Hundreds of ticks would run together at full width.
  const markWidth = Math.min(1, PANEL_WIDTH / 2 / marks.length).toFixed(2);
  const figures = [
    `median ${formatNumber(median(stepsMs))} ms`,
    `p99 ${formatNumber(percentile(stepsMs, 0.99))} ms`,
    `worst ${formatNumber(percentile(stepsMs, 1))} ms`,
  ];
  return [
    text(0, TOP - 32, name, `font-size="16" font-weight="600" fill="${colour}"`),
    text(0, TOP - 13, figures.join(' · ')),
    ...ticksMs.map((tickMs) => `<path d="M0 ${y(tickMs)}h${PANEL_WIDTH}" stroke="#e1e4e8"/>`),
    `<path d="${area(1)}" fill="${colour}" opacity="0.4"/>`,
    `<path d="${area(0.5)}" fill="${colour}"/>`,
    `<path d="${marks.join('')}" stroke="#24292f" stroke-width="${markWidth}"/>`,
    text(0, BOTTOM + 30, 'frame 1'),
    text(PANEL_WIDTH, BOTTOM + 30, whole(stepsMs.length), 'text-anchor="end"'),
    text(
      PANEL_WIDTH / 2,
      BOTTOM + 30,
      `collections: ${whole(collections.length)}`,
      'text-anchor="middle" font-weight="600"',
    ),
  ];
}

/** An SVG of every frame's time: a panel for each series, on one scale. A lone spike is cut off, not scaled to. */
export function drawChart(title: string, series: readonly Series[]): string {
  const highest = (fraction: number): number => Math.max(...series.map(({ stepsMs }) => percentile(stepsMs, fraction)));
  const ticksMs = axisTicks(Math.min(highest(1), 2 * highest(0.99)));
  const width = LEFT + series.length * (PANEL_WIDTH + GAP);
  const height = BOTTOM + 68;
  const tickY = (index: number): number => Math.round(BOTTOM + 4 - (index / (ticksMs.length - 1)) * PANEL_HEIGHT);
  const key =
    'Each column is a run of frames: dark up to their median, light up to their worst or the top of the scale. A tick below is a collection.';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}"`,
    ' role="img" font-family="system-ui, sans-serif" font-size="12" fill="#24292f">',
    `<title>${escape(title)}</title>`,
    `<rect width="${width}" height="${height}" rx="6" fill="#fff"/>`,
    text(LEFT, 24, title, 'font-size="14"'),
    ...ticksMs.map((tickMs, index) => text(LEFT - 8, tickY(index), `${formatNumber(tickMs)} ms`, 'text-anchor="end"')),
    ...series.flatMap((each, index) => [
      `<g transform="translate(${LEFT + index * (PANEL_WIDTH + GAP)})">`,
      ...drawPanel(each, COLOURS[index % COLOURS.length], ticksMs),
      '</g>',
    ]),
    text(LEFT, BOTTOM + 54, key, 'fill="#57606a"'),
    '</svg>\n',
  ].join('\n');
}
