// Scratch for work that calls users' code, which may start the same work again.

/** Note `top`, push, read from there up, and put `top` back. It only grows, so in time it allocates nothing. */
export class Stack {
  readonly items: number[] = [];
  top = 0;

  push(item: number): void {
    this.items[this.top++] = item;
  }

  includes(item: number, start: number): boolean {
    for (let at = start; at < this.top; at++) if (this.items[at] === item) return true;
    return false;
  }
}
