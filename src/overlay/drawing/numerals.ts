// Figures as text, without garbage.
import { scale } from './scale.js';

export const NO_VALUE = '–';

/** Writes whole numbers to three digits. Each text is made once and kept, so a steady figure makes no garbage. */
class Numeral {
  private readonly texts = new Map<number, string>();
  private readonly write: (value: number) => string;

  constructor(write: (value: number) => string) {
    this.write = write;
  }

  of(value: number): string {
    let step = 1;
    while (value >= step * 1000 && step < 1e6) step *= 10;
    const raised = value + (step >> 1);
    const rounded = raised - (raised % step);
    let text = this.texts.get(rounded);
    if (text === undefined) this.texts.set(rounded, (text = this.write(rounded)));
    return text;
  }
}

function withUnit(value: number, units: readonly string[]): string {
  const power = Math.min(units.length - 1, Math.floor((String(value).length - 1) / 3));
  return power === 0 ? value + units[0] : (value / 1000 ** power).toPrecision(3) + units[power];
}

/** Every way in which the panel writes a number. */
export class Numerals {
  readonly count = new Numeral((count) => withUnit(count, ['', 'k', 'M', 'G']));
  readonly bytes = new Numeral((bytes) => withUnit(bytes, [' B', ' kB', ' MB', ' GB']));
  readonly leastBytes = new Numeral((bytes) => `≥${this.bytes.of(bytes)}`);
  readonly kilobytes = new Numeral((kilobytes) => withUnit(kilobytes, [' kB', ' MB', ' GB']));
  readonly percent = new Numeral((percent) => `${percent}%`);
  private readonly hundredths = new Numeral((value) =>
    (value / 100).toFixed(value < 1000 ? 2 : value < 10_000 ? 1 : 0),
  );

  milliseconds(timeUs: number): string {
    return this.hundredths.of(scale(timeUs + 5, 1, 10));
  }
}
