// Measurements take turns. They share one engine, and finding garbage changes how it compiles for a while.

let last: Promise<unknown> = Promise.resolve();

export function inTurn<Result>(measure: () => Promise<Result>): Promise<Result> {
  const result = last.then(measure);
  last = result.catch(() => undefined);
  return result;
}
