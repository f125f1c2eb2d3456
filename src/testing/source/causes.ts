// The known causes of garbage and their cures, in the order in which they matter in games.

export const CAUSES = {
  outerFraction: {
    what: 'a fraction is stored in %, which is declared outside the function',
    cure: 'Keep it in a Float64Array or a column, or work in a local variable.',
  },
  collection: {
    what: '% allocates a hash table',
    cure: 'Use a SpatialGrid for neighbours, and otherwise an IntMap, an IntSet or a column.',
  },
  construction: {
    what: '% makes an object',
    cure: 'Make it once and write into it, or take it from an ObjectPool.',
  },
  objectLiteral: {
    what: 'an object literal',
    cure: 'Use columns or plain numbers, or write into an object that is made once.',
  },
  arrayLiteral: {
    what: 'an array literal',
    cure: 'Hoist it if it never changes. Otherwise fill a vector that is made once, or memory.frame.vector().',
  },
  copy: {
    what: '% makes a new array',
    cure: 'Use an indexed loop that fills a vector.',
  },
  terms: {
    what: 'query terms are written in place',
    cure: 'Add the plugin of stillheap/vite, or hoist the terms.',
  },
  hypot: {
    what: 'Math.hypot allocates on every call',
    cure: 'Write Math.sqrt(x * x + y * y).',
  },
  closure: {
    what: 'a closure is made',
    cure: 'Declare the function once, outside, and pass it what it needs. In place of forEach, use an indexed loop.',
  },
  movedFunction: {
    what: 'the minifier has moved % into its only caller, where it is a closure',
    cure: 'Write it as a `const` arrow function, which stays where it is.',
  },
  text: {
    what: '% makes a string',
    cure: 'Make it only when its value changes, or use a FixedString.',
  },
  view: {
    what: '% makes a view',
    cure: 'Pass the whole array and an offset.',
  },
  clock: {
    what: '% returns a boxed number',
    cure: 'Read the time once a frame, or count ticks.',
  },
  growth: {
    what: '% may make an array grow or move',
    cure: 'Use a vector or a RingBuffer. An array that is emptied gives up its storage.',
  },
  iterator: {
    what: 'for...of makes an iterator, which V8 does not always remove',
    cure: 'Use an indexed loop. For a query, the plugin of stillheap/vite does that.',
  },
  boxedFraction: {
    what: 'fractions or large integers are boxed',
    cure:
      'Warm up for longer, since code that V8 has not optimised boxes every one. If they stay, keep them in typed ' +
      'arrays, and pass the entity to a call, not the number.',
  },
} as const;

export type CauseKind = keyof typeof CAUSES;

const METHODS: Partial<Record<CauseKind, string>> = {
  collection: 'add set delete clear',
  copy: 'map filter slice concat flat flatMap from keys values entries split sort toSorted toReversed splice',
  hypot: 'hypot',
  closure: 'bind',
  text: 'toFixed toString join padStart padEnd stringify toLocaleString',
  view: 'subarray',
  clock: 'now',
  growth: 'push unshift shift',
};

/** The cause that a call of a built-in method of this name would be. */
export function causeOfMethod(name: string): CauseKind | undefined {
  return (Object.keys(METHODS) as CauseKind[]).find((kind) => METHODS[kind]?.split(' ').includes(name));
}
