// Commands that make and dispose containers, and those for vectors and strings.
import { f64, FixedString, i32, SmallString, SmallVector, StaticVector, u8 } from 'stillheap';
import type { ElementType } from 'stillheap';
import { ensure, ensureSame, invoke, maybe, named, show } from '../engine/run.js';
import type { Commands, Game } from '../game.js';
import { oddsOf, read, sortList, spanOf, useList, useText, type Sequence } from './sequences.js';
import { Arena, Thing, type Span } from './things.js';

export const TYPES: readonly ElementType[] = [u8, i32, i32, i32, f64].map((type) => named(type.name, type));

export abstract class Container<Own = unknown> extends Thing<Own> {
  declare readonly source: Arena;
}

abstract class Growable<Contents> extends Container<{ contents: Contents }> implements Sequence<Contents> {
  readonly prefix = [];

  constructor(
    kind: string,
    real: object,
    source: Arena,
    contents: Contents,
    readonly type: ElementType,
    readonly limit: number,
  ) {
    super(kind, real, source, { contents });
  }

  get contents(): Contents {
    return this.state.contents;
  }

  set contents(contents: Contents) {
    this.state.contents = contents;
  }

  mayRunOut(bytes: number): boolean {
    return this.source.mayRunOut(bytes);
  }

  override blockCount(): number {
    return this.limit === Infinity && !read<boolean>(this, 'isInline') ? 2 : 1;
  }
}

export class VectorThing extends Growable<readonly number[]> {
  override span(): Span | undefined {
    return spanOf(this, read(this, 'capacity'));
  }

  verify(): void {
    ensureSame(read(this, 'toArray'), this.contents, this.name);
  }
}

class StringThing extends Growable<string> {
  override span(): Span | undefined {
    return spanOf(this, read(this, 'capacityBytes'));
  }

  verify(): void {
    ensureSame(read(this, 'toString'), this.contents, this.name);
  }
}

/** Constructs a container of at most `bytes` on any allocator, live or not. */
export function construct(
  game: Game,
  type: abstract new (...values: never[]) => object,
  values: unknown[],
  bytes: number,
) {
  const source = game.things.pick(Arena) as Arena;
  const { isDone, value } = game.run.call<object>(
    `new ${type.name}(${[source.real, ...values].map(show).join(', ')})`,
    () => Reflect.construct(type, [source.real, ...values]),
    { refused: !source.isLive, full: maybe(source.mayRunOut(bytes)) },
  );
  return isDone ? { real: value, source } : undefined;
}

function makeVector(game: Game): void {
  const { dice } = game.run;
  const [type, count, isSmall] = [dice.oneOf(TYPES), dice.between(1, 8), dice.chance(0.6)];
  const made = construct(game, isSmall ? SmallVector : StaticVector, [type, count], 32 + count * type.bytes);
  const kind = isSmall ? 'smallVector' : 'staticVector';
  if (made) game.things.add(new VectorThing(kind, made.real, made.source, [], type, isSmall ? Infinity : count));
}

function makeString(game: Game): void {
  const [bytes, isSmall] = [game.run.dice.between(1, 24), game.run.dice.chance(0.6)];
  const made = construct(game, isSmall ? SmallString : FixedString, [bytes], 32 + bytes);
  const kind = isSmall ? 'smallString' : 'fixedString';
  if (made) game.things.add(new StringThing(kind, made.real, made.source, '', u8, isSmall ? Infinity : bytes));
}

function takeFrameVector({ run, things, options }: Game): void {
  const source = things.pick(Arena, ({ real }) => 'vector' in real) as Arena;
  const type = run.dice.oneOf(TYPES);
  const method = source.kind === 'frame' && run.dice.chance(0.5) ? 'tryVector' : 'vector';
  const odds = { refused: !source.isLive, full: maybe(source.mayRunOut(128)) };
  const { isDone, value } = run.send<object>(source, method, [type], odds);
  if (!isDone) return;
  for (const old of things.all.filter(({ real, state }) => real === value && !state.isForgotten)) {
    ensure(!old.isLive && !options.debug, `${old.name} was lent again`);
    old.state.isForgotten = true;
  }
  things.add(new VectorThing('frameVector', value, source, [], type, Infinity));
}

function withTwoVectors({ run, things }: Game): void {
  const first = things.pick(VectorThing);
  const second = things.pick(VectorThing, (each) => each.type === first?.type && each !== first) ?? first;
  if (first === undefined || second === undefined || first.contents.length > 200) return;
  const isSwap = run.dice.chance(0.6);
  const after = isSwap ? [second.contents, first.contents] : [[...first.contents, ...second.contents]];
  const pair = [first, second];
  const [one, other] = after.map(({ length }, at) => oddsOf(pair[at], length, () => read(pair[at], 'capacity')).full);
  // Two growing vectors may both need a block, of one allocator.
  const full = one === true || other === true || one || other;
  const refused = !first.isLive || !second.isLive;
  if (!run.send(first, isSwap ? 'swap' : 'append', [second.real], { refused, full }).isDone) return;
  after.forEach((contents, at) => (pair[at].contents = contents));
}

function using<Kind extends Thing>(
  type: abstract new (...values: never[]) => Kind,
  use: (run: Game['run'], thing: Kind) => void,
) {
  return ({ run, things }: Game) => {
    const thing = things.pick(type);
    if (thing !== undefined) use(run, thing);
  };
}

export const containerCommands: Commands = {
  makeVector: [5, makeVector],
  makeString: [2, makeString],
  takeFrameVector: [2, takeFrameVector],
  useVector: [12, using(VectorThing, useList)],
  sortVector: [2, using(VectorThing, sortList)],
  withTwoVectors: [3, withTwoVectors],
  useString: [4, using(StringThing, useText)],
  disposeContainer: [
    3,
    using<Container>(Container, (run, container) => {
      run.call(`${container.name}.dispose()`, () => invoke(container.real, 'dispose'));
      container.state.gone ??= 'disposed';
    }),
  ],
};
