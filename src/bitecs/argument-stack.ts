/** Holds a call's components, so that the call needs no array of its own. A stack, as observers make calls too. */
export class ArgumentStack {
  /** Read it before pushing: it is the `start` that the call pops back to. */
  top = 0;
  protected readonly items: unknown[] = [];

  push(item: unknown): void {
    this.items[this.top++] = item;
  }

  /** Pushes the first `count` of up to six named arguments. */
  pushNamed(count: number, a: unknown, b: unknown, c: unknown, d: unknown, e: unknown, f: unknown): void {
    if (count > 0) this.push(a);
    if (count > 1) this.push(b);
    if (count > 2) this.push(c);
    if (count > 3) this.push(d);
    if (count > 4) this.push(e);
    if (count > 5) this.push(f);
  }

  pushAll(items: readonly unknown[]): void {
    for (let index = 0; index < items.length; index++) this.push(items[index]);
  }

  /** Pops into a new array, for a call that is handed to bitECS. */
  drain(start: number): unknown[] {
    const items = this.items.slice(start, this.top);
    this.top = start;
    return items;
  }
}
