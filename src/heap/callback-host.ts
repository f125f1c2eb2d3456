// Knowing that users' code is being called in the middle of one of ours.

/** Counts the callbacks that it is running. `save` and the like refuse to run while one of their world's hosts has any. */
export interface CallbackHost {
  /** Raise it before the call, and lower it in a `finally`. */
  callbackDepth: number;
}
