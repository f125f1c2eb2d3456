// Refuses a bitECS other than the one that the differential tests have run on. It exports no version, so it is tried.
import * as stock from 'bitecs';
import { UsageError } from '../heap/errors.js';
import { isPair, MODIFIER_TYPE, OPERATOR_TERMS } from './internals.js';

/** What `traceBehaviour` hashes to on 0.4.0. */
const KNOWN_TRACE = 581_078_646;
/** The hooks depend on the order of these calls. Unlike reads of properties, no minifier drops or moves them. */
const TRACED_METHODS = ['has', 'get', 'set', 'add', 'delete', 'clear'];

let isKnown = false;

function hashOf(text: string): number {
  let hash = 0;
  for (const letter of text) hash = (hash * 31 + letter.charCodeAt(0)) % 1_000_000_007;
  return hash;
}

function unsupported(difference: string): UsageError {
  return new UsageError(
    `stillheap works on the internals of bitECS 0.4.0, and those of the installed bitECS differ: ${difference}. ` +
      'Install bitecs@0.4.0.',
  );
}

/** `known` is what the members' names and types hash to on 0.4.0. */
function requireShape(what: string, value: object | undefined, known: number): void {
  const shape = Object.entries(value ?? {})
    .map(([key, member]) => `${key}:${Object.prototype.toString.call(member).slice(8, -1)}`)
    .sort()
    .join(' ');
  if (hashOf(shape) !== known) throw unsupported(`${what} has other members (${shape})`);
}

function requireKnownShapes(): void {
  const world = stock.createWorld() as stock.InternalWorld;
  const context = world[stock.$internal];
  requireShape('a world', context, 937_140_141);
  requireShape('an entity index', context.entityIndex, 826_540_922);
  requireShape('a component', stock.registerComponent(world, {}), 315_754_761);
  requireShape('a query', stock.registerQuery(world, []), 251_504_913);
  if (!(
    OPERATOR_TERMS in stock.Not() &&
    MODIFIER_TYPE in stock.asBuffer &&
    isPair(stock.createRelation<object>()(1))
  )) {
    throw unsupported('its query terms are marked in another way');
  }
  let lastAssigned: PropertyKey | undefined;
  world[stock.$internal] = new Proxy(context, { set: (_, key) => Boolean((lastAssigned = key)) });
  stock.resetWorld(world);
  if (lastAssigned !== 'hierarchyQueryCache') throw unsupported('resetWorld works in another order');
}

/** Plays a little of everything on a spare world, and notes what comes of it and what is asked of its collections. */
function traceBehaviour(): string {
  const world = stock.createWorld();
  let trace: unknown[] = [];
  for (const [name, member] of Object.entries((world as stock.InternalWorld)[stock.$internal])) {
    if (!(member instanceof Map || member instanceof Set)) continue;
    for (const method of TRACED_METHODS) {
      const original = Reflect.get(member, method) as (...all: unknown[]) => unknown;
      Reflect.set(member, method, (...all: unknown[]) => (trace.push(name, method), original.apply(member, all)));
    }
  }
  const [A, B] = [{}, {}];
  const Under = stock.createRelation<object>({ exclusive: true, autoRemoveSubject: true });
  const queries = [[A], [A, stock.Not(B)], [stock.Or(A, B)], [Under(1)], [Under(stock.Wildcard)]];
  const note = (...values: unknown[]): object => (trace.push(...values), {});
  const look = (): object => note(queries.map((terms) => stock.query(world, terms).join()));
  for (const [index, terms] of queries.entries()) {
    stock.observe(world, stock.onAdd(...terms), (eid) => note('add', index, eid));
    stock.observe(world, stock.onRemove(...terms), (eid) => note('remove', index, eid));
  }
  stock.observe(world, stock.onSet(B), (eid) => note('set', eid));
  for (let eid = 1; eid <= 6; eid++) note(stock.addEntity(world, A, eid > 2 ? Under(1) : stock.set(B, 1)));
  note(stock.addComponent(world, 4, Under(2)), stock.addComponent(world, 4, A), stock.addComponent(world, 3, B));
  stock.removeComponent(world, 3, A, B);
  note(stock.getHierarchyDepth(world, 4, Under), stock.query(world, [A, stock.Hierarchy(Under)]).join());
  stock.removeEntity(world, 1);
  look();
  note(stock.addEntity(world, A), stock.addEntity(world, B), stock.getAllEntities(world), look());
  // A game may have set options on `IsA`, which change its calls: only the outcome counts.
  const calls = trace.join();
  const prefab = stock.addPrefab(world);
  stock.addComponent(world, prefab, B);
  stock.addEntity(world, stock.IsA(prefab));
  trace = [];
  return calls + stock.query(world, [B]).join();
}

/** Throws a `UsageError` unless the installed bitECS is built and behaves as the rest of this folder assumes. */
export function requireKnownBitecs(): void {
  if (isKnown) return;
  requireKnownShapes();
  let hash: number;
  try {
    hash = hashOf(traceBehaviour());
  } catch (error) {
    throw unsupported(`a trial of it threw ${String(error)}`);
  }
  if (hash !== KNOWN_TRACE) throw unsupported(`it behaves in another way (${hash})`);
  isKnown = true;
}
