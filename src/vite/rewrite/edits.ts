// The changes to one module's text, with names for what they add that cannot clash with the module's own.
import MagicString from 'magic-string';
import type { Node } from './syntax.js';

export class Edits {
  readonly text: MagicString;
  private nameCount = 0;

  constructor(readonly code: string) {
    this.text = new MagicString(code);
  }

  newName(role: string): string {
    let name: string;
    do name = `_${role}${this.nameCount++}`;
    while (this.code.includes(name));
    return name;
  }

  /**
   * Replaces all of `outer` but the `kept` expressions, which stay where they are, in order, with their mappings.
   * `around` is the text before, between and after them. Parentheses about a kept expression go with the rest.
   */
  replaceAround(outer: { start: number; end: number }, kept: readonly Node[], around: readonly string[]): void {
    around.forEach((text, index) => {
      const before: Node | undefined = kept[index - 1];
      const after: Node | undefined = kept[index];
      const closing = before?.type === 'SequenceExpression' ? ')' : '';
      const opening = after?.type === 'SequenceExpression' ? '(' : '';
      this.text.update(before?.end ?? outer.start, after?.start ?? outer.end, closing + text + opening);
    });
  }
}
