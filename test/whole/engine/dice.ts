// Seeded choices.

export function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return (twice ^ (twice >>> 15)) >>> 0;
}

export class Dice {
  constructor(private state: number) {}

  roll(): number {
    return mix((this.state = (this.state + 0x9e3779b9) | 0));
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    return least + (this.roll() % (most - least + 1));
  }

  chance(odds: number): boolean {
    return this.roll() < odds * 2 ** 32;
  }

  oneOf<Item>(items: readonly Item[]): Item {
    return items[this.roll() % items.length];
  }

  someOf<Item>(items: readonly Item[], odds: number): Item[] {
    return items.filter(() => this.chance(odds));
  }

  /** The choice depends on ids and not on places, so it mostly survives when shrinking drops other candidates. */
  pick<Item extends { readonly id: number }>(items: readonly Item[]): Item | undefined {
    const roll = this.roll();
    let best: Item | undefined;
    for (const item of items) if (best === undefined || mix(roll ^ item.id) > mix(roll ^ best.id)) best = item;
    return best;
  }
}
