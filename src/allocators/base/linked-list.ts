// A doubly linked list in the heap. A node is the word index of its two links; `head` is the index of a word too.
const NEXT = 0;
const PREVIOUS = 1;

export const NODE_LAYOUT = { NEXT } as const;

/** The node behind `node`, which may be the head. 0 at the end, and -1 at a broken link, so no loop can go round. */
export function nextNode(words: Int32Array, head: number, node: number): number {
  const next = words[node + NEXT];
  return next === 0 || (next > 0 && next !== head && words[next + PREVIOUS] === node) ? next : -1;
}

export function pushNode(words: Int32Array, head: number, node: number): void {
  const next = words[head];
  words[node + NEXT] = next;
  words[node + PREVIOUS] = head;
  if (next !== 0) words[next + PREVIOUS] = node;
  words[head] = node;
}

export function removeNode(words: Int32Array, node: number): void {
  const next = words[node + NEXT];
  words[words[node + PREVIOUS] + NEXT] = next;
  if (next !== 0) words[next + PREVIOUS] = words[node + PREVIOUS];
}

/** Whether both neighbours agree with the node's links. */
export function isLinked(words: Int32Array, node: number): boolean {
  const next = words[node + NEXT];
  return words[words[node + PREVIOUS] + NEXT] === node && (next === 0 || words[next + PREVIOUS] === node);
}
