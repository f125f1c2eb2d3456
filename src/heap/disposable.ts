// `Symbol.dispose`, also where the engine lacks it.

/// <reference lib="esnext.disposable" preserve="true" />

/** `Symbol.dispose`. Where the engine lacks it, the registered symbol that bundlers compile `using` to. */
export const disposeSymbol: typeof Symbol.dispose = (Symbol.dispose ??
  Symbol.for('Symbol.dispose')) as typeof Symbol.dispose;
