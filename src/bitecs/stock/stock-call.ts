// Where a call of bitECS's own has got to, as far as the hooks need to know.

/**
 * bitECS adds or removes a pair by writing a mask, and then works out what follows, with faults. So the change is made
 * by us, and the hooks tell the rest of the call that it has nothing to do:
 *
 *     adding      every pair is there already and every list is empty, until it asks about hierarchies
 *     removing    every pair has gone already and every list is empty, until it asks about hierarchies, and then
 *     removed     until it next lists the entity's components
 */
export type Phase = 'free' | 'adding' | 'removing' | 'removed';

export class StockCall {
  phase: Phase = 'free';
  /** A pair that is half added. The rest is done once its values are set, when bitECS next tests for a pair. */
  addition: { readonly subject: number; readonly target: unknown; readonly finish: () => void } | undefined = undefined;
  /** It is about to add to an entity's list of components, or to delete from it, and will not read it. */
  willEditList = false;
}
