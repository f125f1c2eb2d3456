export type Mode = 'stillheap' | 'plain';

export interface Settings {
  mode: Mode;
  entities: number;
  /** The entity budget, as a percentage of `entities`. */
  budget: number;
  seed: number;
}

export const DEFAULTS: Readonly<Settings> = { mode: 'stillheap', entities: 20_000, budget: 150, seed: 1 };
export const RANGES = { entities: [1000, 100_000], budget: [50, 200], seed: [0, 9999] } as const;

/** Reads a query string. A bad value gives way to the default or the nearest limit, and `notes` says so. */
export function readSettings(search: string): { settings: Settings; notes: string[] } {
  const parameters = new URLSearchParams(search);
  const settings = { ...DEFAULTS };
  const notes: string[] = [];
  for (const name of ['entities', 'budget', 'seed'] as const) {
    const text = parameters.get(name);
    if (text === null) continue;
    const [least, most] = RANGES[name];
    const asked = text.trim() === '' ? NaN : Number(text);
    if (!Number.isNaN(asked)) settings[name] = Math.round(Math.min(most, Math.max(least, asked))) | 0;
    if (settings[name] !== asked)
      notes.push(`${name} must be a whole number from ${least} to ${most}: using ${settings[name]}.`);
  }
  const mode = parameters.get('mode') ?? DEFAULTS.mode;
  if (mode === 'stillheap' || mode === 'plain') settings.mode = mode;
  else notes.push(`mode must be stillheap or plain: using ${settings.mode}.`);
  return { settings, notes };
}

/** The query string that `readSettings` turns back into `settings`. */
export function writeSettings(settings: Settings): string {
  const changed = Object.entries(settings).filter(([name, value]) => value !== DEFAULTS[name as keyof Settings]);
  return new URLSearchParams(changed.map(([name, value]) => [name, String(value)])).toString();
}
