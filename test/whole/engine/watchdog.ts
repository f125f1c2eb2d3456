// Turning a hang into an error.

const LIMIT_MS = 20_000;

/** Only Node can interrupt its own thread. A browser plays the same seeds unwatched. */
const vm = globalThis.process?.getBuiltinModule?.('node:vm');
const context = vm?.createContext({ action: undefined });

export function watched(action: () => void): void {
  if (context === undefined) return action();
  context.action = action;
  vm.runInContext('action()', context, { timeout: LIMIT_MS, displayErrors: false });
}

export const isHang = (error: unknown) => (error as { code?: string }).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
