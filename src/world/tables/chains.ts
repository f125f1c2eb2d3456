// Doubly linked lists of records, all O(1). `heads[at]` is a list's first record, or 0. A record's word `link` is the
// next, or 0; the word after it is the previous, which for the first is the last, and 0 once it has been taken out.

export function append(words: Int32Array, heads: Int32Array, at: number, record: number, link: number): void {
  const first = heads[at];
  words[record + link] = 0;
  if (first === 0) heads[at] = words[record + link + 1] = record;
  else {
    const last = words[first + link + 1];
    words[last + link] = words[first + link + 1] = record;
    words[record + link + 1] = last;
  }
}

export function takeOut(words: Int32Array, heads: Int32Array, at: number, record: number, link: number): void {
  const next = words[record + link];
  const previous = words[record + link + 1];
  if (heads[at] === record) heads[at] = next;
  else words[previous + link] = next;
  const following = next || heads[at];
  if (following !== 0) words[following + link + 1] = previous;
  words[record + link + 1] = 0;
}

/** Takes a record out and moves the last into its place, as in an array. Returns the one that was last. */
export function swapOut(words: Int32Array, heads: Int32Array, at: number, record: number, link: number): number {
  const last = words[heads[at] + link + 1];
  takeOut(words, heads, at, last, link);
  if (last === record) return last;
  const next = (words[last + link] = words[record + link]);
  const previous = (words[last + link + 1] = words[record + link + 1]);
  if (heads[at] === record) heads[at] = last;
  else words[previous + link] = last;
  words[(next || heads[at]) + link + 1] = last;
  words[record + link + 1] = 0;
  return last;
}
