// What a thread that must wait for another can count on.

/** A browser's main thread may not sleep, and nor may an AudioWorklet. `words` is any view of shared memory. */
export function maySleep(words: Int32Array): boolean {
  try {
    Atomics.wait(words, 0, ~words[0], 0);
    return true;
  } catch {
    return false;
  }
}

/** A reading is garbage. An AudioWorklet has no `performance`. */
export function readClockMs(): number {
  return (globalThis.performance ?? Date).now();
}
