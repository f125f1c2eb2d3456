// Finds what may allocate in one function. It reads the code that ran, since a plugin or a minifier may have removed
// what the author wrote, or added to it. Functions within the function are sites of their own, and are skipped.
import { causeOfMethod, type CauseKind } from './causes.js';
import { endsExpression, expectsValue, readFunction, type Token } from './scanner.js';

export interface Suspect {
  readonly kind: CauseKind;
  readonly offset: number;
  /** The variable, class or method that stands at `offset`, where the cause has one. */
  readonly name?: string;
  readonly form?: 'call' | 'new';
  /** For an array literal that is an argument: where the name of the call stands. */
  readonly calleeOffset?: number;
}

const DECLARATIONS = new Set(['let', 'const', 'var']);
const ASSIGNMENTS = new Set(['=', '+=', '-=', '*=', '/=', '%=', '**=']);
const WHOLE_OPERATORS = new Set(['|', '&', '^', '<<', '>>', '<', '>', '<=', '>=', '==', '===', '!=', '!==', '!']);
const WHOLE_VALUE = /^(true|false|null|undefined|void 0|new .*|Math \. (floor|ceil|round|trunc|imul) \(|.* \. length)$/;

export function findSuspects(text: string, offset: number): Suspect[] {
  const found = readFunction(text, offset);
  if (!found) return [];
  const search = new Search();
  search.declare(found.parameters);
  search.walk(found.body, '{');
  return search.suspects.filter(({ kind, name }) => kind !== 'outerFraction' || !search.locals.has(name));
}

function endOfExpression(tokens: readonly Token[], start: number): number {
  let end = start;
  while (end < tokens.length && !endsExpression(tokens[end - 1], tokens[end])) end++;
  return end;
}

function mayBeFraction(target: Token, operator: Token, value: readonly Token[]): boolean {
  if (operator.text === '/=') return true;
  const texts = value.map(({ text }) => text);
  if (WHOLE_VALUE.test(texts.join(' ')) || texts[0] === '[' || texts[0] === '{' || texts.includes('=>')) return false;
  if (!texts.includes('?') && texts.some((text) => WHOLE_OPERATORS.has(text))) return false;
  if (value.some(({ kind }) => kind === 'string' || kind === 'template')) return false;
  return value.some(({ kind, text }) => {
    if (kind === 'number') return !Number.isInteger(Number(text.replaceAll('_', '')));
    return kind === 'mark' ? text === '/' : text !== target.text;
  });
}

/** The name in `query`, `ecs.query`, or `(0, ecs.query)` as a compiler writes it. */
function calleeOf(token: Token | undefined): Token | undefined {
  return token?.text === '(' ? calleeOf(token.inner.at(-1)) : token;
}

class Search {
  readonly suspects: Suspect[] = [];
  readonly locals = new Set<string | undefined>();

  declare(pattern: Token): void {
    if (pattern.kind === 'word') this.locals.add(pattern.text);
    for (const token of pattern.inner) this.declare(token);
  }

  walk(tokens: readonly Token[], bracket: string, callee?: Token): void {
    let isDeclaring = false;
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index];
      const previous = tokens[index - 1];
      if (token.text !== ',' && endsExpression(previous, token)) isDeclaring = false;
      if (previous?.text === '.' || previous?.text === '?.') {
        this.visitMember(token, tokens[index + 1]);
      } else if (DECLARATIONS.has(token.text)) {
        isDeclaring = true;
      } else if (isDeclaring && (previous.text === ',' || DECLARATIONS.has(previous.text))) {
        this.declare(token);
      } else if (token.kind === 'group') {
        this.visitGroup(tokens, index, bracket, callee);
      } else {
        index = this.visitToken(tokens, index);
      }
    }
  }

  private visitMember(member: Token, next: Token | undefined): void {
    const kind = next?.text === '(' ? causeOfMethod(member.text) : undefined;
    if (kind) this.suspects.push({ kind, offset: member.offset, name: member.text, form: 'call' });
    this.walk(member.inner, member.text);
  }

  private visitGroup(tokens: readonly Token[], index: number, bracket: string, callee?: Token): void {
    const { text, offset, inner } = tokens[index];
    const previous = tokens[index - 1];
    const next = tokens[index + 1];
    if (next?.text === '=>') return;
    const isValue = expectsValue(previous) && next?.text !== '=';
    const mayBeBlock = bracket === '{' && (!previous || previous.text === ';' || isCaseLabel(tokens, index - 1));
    if (text === '[' && isValue) {
      const kind = callee?.text === 'query' ? 'terms' : 'arrayLiteral';
      this.suspects.push({ kind, offset, ...(callee && { calleeOffset: callee.offset }) });
    }
    if (text === '{' && isValue && !mayBeBlock) this.suspects.push({ kind: 'objectLiteral', offset });
    if (previous?.text === 'for' && inner.some((token) => token.text === 'of')) {
      this.suspects.push({ kind: 'iterator', offset: previous.offset });
    }
    this.walk(inner, text, text === '(' ? calleeOf(previous) : undefined);
  }

  /** Returns the index of the last token that it has dealt with. */
  private visitToken(tokens: readonly Token[], index: number): number {
    const token = tokens[index];
    const { text, offset } = token;
    const next = tokens[index + 1];
    if (next === undefined && token.kind !== 'template') return index;
    if (text === 'throw') return endOfExpression(tokens, index + 1) - 1;
    if (text === '=>' || text === 'function') {
      this.suspects.push({ kind: 'closure', offset: text === '=>' ? (tokens[index - 1] ?? token).offset : offset });
      if (text === '=>' && next.text !== '{') return endOfExpression(tokens, index + 1) - 1;
      const body = tokens.findIndex((each, at) => at > index && each.text === '{');
      return Math.max(index, body);
    }
    if (text === 'new') this.visitConstruction(tokens, index + 1);
    else if (token.kind === 'template' && token.inner.length > 0) {
      this.suspects.push({ kind: 'text', offset });
      this.walk(token.inner, '(');
    } else if (text === '+' || text === '+=') {
      if (next.kind === 'string' || tokens[index - 1]?.kind === 'string') this.suspects.push({ kind: 'text', offset });
    } else if (token.kind === 'word' && ASSIGNMENTS.has(next.text)) {
      const value = tokens.slice(index + 2, endOfExpression(tokens, index + 2));
      if (mayBeFraction(token, next, value)) this.suspects.push({ kind: 'outerFraction', offset, name: text });
    }
    return index;
  }

  private visitConstruction(tokens: readonly Token[], start: number): void {
    let last = start;
    while (tokens[last + 1]?.text === '.' && last + 2 < tokens.length) last += 2;
    const { text: name, offset, kind } = tokens[last];
    if (kind !== 'word') return;
    this.suspects.push({
      kind: name === 'Map' || name === 'Set' ? 'collection' : 'construction',
      offset,
      name,
      form: 'new',
    });
  }
}

function isCaseLabel(tokens: readonly Token[], colon: number): boolean {
  if (tokens[colon].text !== ':') return false;
  const start = tokens.slice(0, colon).findLast(({ text }) => ['case', 'default', '?', ':', ';'].includes(text));
  return start?.text === 'case' || start?.text === 'default';
}
