// Reads JavaScript as tokens, with brackets nested: enough to find one function's end and the habits inside it.
// It never throws. On text that it misreads, a cause is missed or misplaced and no figure of the total changes.

export interface Token {
  /** A `group` is a pair of brackets, and its `text` is the opening one. A regular expression is a `string`. */
  readonly kind: 'word' | 'number' | 'string' | 'template' | 'mark' | 'group';
  readonly text: string;
  readonly offset: number;
  readonly startsLine: boolean;
  /** What a group holds, or a template's substitutions. */
  readonly inner: readonly Token[];
}

const BLANKS = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y;
const REGULAR_EXPRESSION = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\/\w*/y;
const TEMPLATE_TEXT = /(?:\\[^]|\$(?!\{)|[^`\\$]+)*/y;
const PATTERNS = [
  ['word', /[\p{ID_Start}$_#][\p{ID_Continue}$]*/uy],
  ['number', /0[box][\da-f_]+n?|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:e[+-]?\d+)?n?/iy],
  ['string', /"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'/y],
  ['mark', /\.\.\.|=>|\+\+|--|\?\.(?!\d)|[=!]==?|(?:>>>|<<|>>|\*\*|&&|\|\||\?\?|[-+*/%&|^<>])=?|[^]/y],
] as const;
const WORDS_BEFORE_VALUE = new Set('return typeof case in of instanceof void delete throw new yield await'.split(' '));
const DEEPEST_NESTING = 500;

/** Whether a value would come next, as after `=` or `return`, and not an operator. */
export function expectsValue(previous: Token | undefined): boolean {
  if (previous === undefined) return true;
  if (previous.kind === 'word') return WORDS_BEFORE_VALUE.has(previous.text);
  return previous.kind === 'mark' && previous.text !== '++' && previous.text !== '--';
}

/** Whether `token` is past the end of the expression that `previous` is in, with or without a semicolon. */
export function endsExpression(previous: Token | undefined, token: Token): boolean {
  if (token.kind === 'mark') return token.text === ',' || token.text === ';';
  return token.startsLine && token.kind === 'word' && !expectsValue(previous);
}

export class Scanner {
  private readonly text: string;
  private offset: number;
  private depth = 0;

  constructor(text: string, offset: number) {
    this.text = text;
    this.offset = offset;
  }

  /** The next token, or `undefined` at a closing bracket or the end of the text. */
  next(previous?: Token): Token | undefined {
    const startsLine = this.take(BLANKS).includes('\n');
    const { offset } = this;
    const first = this.text.charAt(offset);
    if (first === '' || ')]}'.includes(first) || this.depth > DEEPEST_NESTING) return undefined;
    const place = { offset, startsLine };
    if ('([{'.includes(first)) return { kind: 'group', text: first, inner: this.readGroup(1), ...place };
    if (first === '`') return { kind: 'template', text: first, inner: this.readTemplate(), ...place };
    const expression = first === '/' && expectsValue(previous) ? this.take(REGULAR_EXPRESSION) : '';
    if (expression) return { kind: 'string', text: expression, inner: [], ...place };
    for (const [kind, pattern] of PATTERNS) {
      const text = this.take(pattern);
      if (text) return { kind, text, inner: [], ...place };
    }
    return undefined;
  }

  private take(pattern: RegExp): string {
    pattern.lastIndex = this.offset;
    const found = pattern.exec(this.text)?.[0] ?? '';
    this.offset += found.length;
    return found;
  }

  private readGroup(openerLength: number): Token[] {
    const tokens: Token[] = [];
    this.offset += openerLength;
    this.depth++;
    for (let token = this.next(); token; token = this.next(token)) tokens.push(token);
    this.depth--;
    this.offset++;
    return tokens;
  }

  private readTemplate(): Token[] {
    const substitutions: Token[] = [];
    this.offset++;
    for (this.take(TEMPLATE_TEXT); this.text.startsWith('${', this.offset); this.take(TEMPLATE_TEXT)) {
      const { offset } = this;
      substitutions.push({ kind: 'group', text: '(', offset, startsLine: false, inner: this.readGroup(2) });
    }
    this.offset++;
    return substitutions;
  }
}

/** The function that V8 places at `offset`, which is at its parameters. `undefined` if none starts there. */
export function readFunction(text: string, offset: number): { parameters: Token; body: readonly Token[] } | undefined {
  const scanner = new Scanner(text, offset);
  let parameters = scanner.next();
  if (parameters?.text === 'async') parameters = scanner.next(parameters);
  let token = scanner.next(parameters);
  const isArrow = token?.text === '=>';
  if (isArrow) token = scanner.next(token);
  if (!parameters || !token || (!isArrow && parameters.text !== '(')) return undefined;
  if (token.text === '{') return { parameters, body: token.inner };
  if (!isArrow) return undefined;
  // An expression is read as if it were in brackets, so that it is not taken for the start of a statement.
  const inner: Token[] = [];
  for (; token && !endsExpression(inner.at(-1), token); token = scanner.next(token)) inner.push(token);
  return { parameters, body: [{ kind: 'group', text: '(', offset, startsLine: false, inner }] };
}
