// The model of a world, and of the changes to it that are under way.
import { carryValues, createRelation, entityExists, observe, onAdd, onRemove, removeEntity } from 'stillheap/bitecs';
import { Not, Or, Wildcard, type Memory, type QueryTerm, type World } from 'stillheap/bitecs';
import { CapacityError, UsageError } from 'stillheap';
import { ensure, maybe, named, show, type Odds, type Outcome, type Run, type Verdict } from '../engine/run.js';
import type { Options } from '../game.js';
import type { Table } from '../objects/handles.js';
import type { Pool } from '../objects/pools.js';
import { declareComponents, type Declared, type Row } from './components.js';

export interface Entity {
  readonly id: number;
  /** Tells the lives of one id apart. */
  readonly birth: number;
  /** A load keeps the births, and begins new lives all the same. */
  readonly life: symbol;
  /** By the component's name. A row is replaced, never changed. */
  readonly rows: Record<string, Row>;
  parent: number;
  likes: readonly number[];
}

export const copyOf = (entity: Entity): Entity => ({ ...entity, rows: { ...entity.rows } });

interface Change {
  readonly ids: Set<number>;
  /** An observer has thrown, or a callback has changed one of these very entities. */
  isSpoilt: boolean;
}

/** What bitECS's calls throw when a callback has taken their entity away. */
const ENTITY_GONE = /An observer removed entity|does not exist/;
/** How bitECS's own `addComponent` stumbles over the same. Each engine has its words. */
const isStockStumble = (text: string, error: unknown) => text.startsWith('stock.') && error instanceof TypeError;

/**
 * The model is exact but for one case, where bitECS's order of steps decides: an entity whose change is spoilt. It is
 * dropped from the model, and removed from the world as soon as no change is under way. It must then have left nothing.
 */
export class WorldModel {
  readonly components: ReturnType<typeof declareComponents>;
  readonly declared: Declared[];
  readonly ChildOf = named('ChildOf', createRelation({ exclusive: true, autoRemoveSubject: true }));
  readonly Likes = named('Likes', createRelation());
  readonly queries: { readonly terms: QueryTerm[]; readonly has: (entity: Entity) => boolean }[];
  readonly carriesValues: boolean;
  readonly changes: Change[] = [];
  readonly unsubscribes = new Map<number, () => void>();
  entities = new Map<number, Entity>();
  /** As in bitECS, a query may go on listing an id that an observer has changed while it was being removed. */
  readonly haunted = new Set<number>();
  /** How often it has been reset. */
  era = 0;
  /** How many resets are releasing the rows of ids that are free already. */
  resetDepth = 0;
  private readonly doubted = new Set<number>();
  private birthCount = 0;

  constructor(
    private readonly run: Run,
    readonly real: World,
    memory: Memory,
    readonly options: Options,
    readonly pool: Pool,
    readonly table: Table,
  ) {
    this.components = declareComponents(memory, pool, table, run.dice.oneOf([undefined, 4]));
    this.carriesValues = run.dice.chance(0.5);
    if (this.carriesValues) run.call('carryValues(memory)', () => carryValues(memory));
    this.declared = Object.values(this.components);
    const { Body, Tag, Bag, Sound, Voice, Hit, Ping, Local } = this.components;
    const query = (terms: QueryTerm[], text: string, has: (entity: Entity) => unknown) => ({
      terms: named(text, terms),
      has: (entity: Entity) => Boolean(has(entity)),
    });
    this.queries = [
      ...[Body, Bag, Voice, Hit, Ping].map(({ real, name }) => query([real], `[${name}]`, ({ rows }) => rows[name])),
      query([Body.real, Not(Tag.real)], '[Body, Not(Tag)]', ({ rows }) => rows.Body && !rows.Tag),
      query([Or(Sound.real, Local.real)], '[Or(Sound, Local)]', ({ rows }) => rows.Sound ?? rows.Local),
      query([this.ChildOf(Wildcard)], '[ChildOf(Wildcard)]', ({ parent }) => parent),
    ];
  }

  get mayBeReleasingFreeId(): boolean {
    return this.resetDepth > 0 || this.changes.some(({ isSpoilt }) => isSpoilt);
  }

  holdersOf(name: string): Entity[] {
    return [...this.entities.values()].filter(({ rows }) => name in rows);
  }

  isChanging(eid: number): boolean {
    return this.doubted.has(eid) || this.changes.some(({ ids }) => ids.has(eid));
  }

  /** One that no change concerns. */
  pick(suits: (entity: Entity) => boolean = () => true): Entity | undefined {
    return this.run.dice.pick([...this.entities.values()].filter((each) => !this.isChanging(each.id) && suits(each)));
  }

  /** The ids, with their children's to any depth. */
  familyOf(eids: readonly number[]): number[] {
    const family = new Set(eids);
    for (const eid of family) for (const { id, parent } of this.entities.values()) if (parent === eid) family.add(id);
    return [...family];
  }

  add(eid: number, rows: Record<string, Row>, parent = 0, likes: readonly number[] = []): void {
    ensure(eid >= 1 && eid <= this.options.entities, `the id ${eid} is outside the budget`);
    if (this.isChanging(eid)) return this.doubt(eid);
    ensure(!this.entities.has(eid), `the id ${eid} was given out twice`);
    this.entities.set(eid, { id: eid, birth: ++this.birthCount, life: Symbol(), rows: { ...rows }, parent, likes });
  }

  forget(eids: readonly number[]): void {
    for (const eid of eids) this.entities.delete(eid);
    for (const entity of this.entities.values()) entity.likes = entity.likes.filter((eid) => !eids.includes(eid));
  }

  doubt(eid: number): void {
    const family = this.familyOf([eid]);
    this.forget(family);
    for (const each of family) this.doubted.add(each);
    for (const each of this.unsubscribes.size > 0 ? family : []) this.haunted.add(each);
    for (const change of this.changes) change.isSpoilt ||= family.some((each) => change.ids.has(each));
  }

  doubtChanging(): void {
    for (const change of this.changes) {
      change.isSpoilt = true;
      for (const eid of [0, ...change.ids]) this.doubt(eid);
    }
  }

  /** Makes a call that changes these entities. `apply` brings the model up to date, or else `ifSpoilt`. */
  change<Value>(
    text: string,
    eids: readonly number[],
    action: () => Value,
    odds: Odds,
    apply?: (outcome: Outcome<Value>) => void,
    ifSpoilt?: (outcome: Outcome<Value>) => void,
  ): void {
    const { run, changes } = this;
    const clashing = eids.filter((eid) => this.isChanging(eid));
    const change = { ids: new Set(eids), isSpoilt: false };
    changes.push(change);
    for (const eid of clashing) this.doubt(eid);
    const ifDisturbed = (error: unknown) => {
      if (!change.isSpoilt) return odds.ifDisturbed?.(error) ?? odds;
      const isOurs = error instanceof UsageError || error instanceof CapacityError;
      return isOurs || isStockStumble(text, error) || ENTITY_GONE.test(String(error))
        ? 'anything'
        : ({ full: 'maybe' } as const);
    };
    const outcome = run.call(
      text,
      action,
      change.isSpoilt ? { ifDisturbed, isDisturbed: true } : { ...odds, ifDisturbed },
    );
    changes.pop();
    if (change.isSpoilt) for (const eid of change.ids) this.doubt(eid);
    (change.isSpoilt ? ifSpoilt : apply)?.(outcome);
    if (changes.length === 0 && this.doubted.size > 0) this.removeDoubted();
  }

  /** Whether the budgets stop `count` entities, or none if `isNew` is false, from gaining these. */
  fullness(gained: readonly Declared[], count: number, edges: number, isNew: boolean): Verdict {
    if (this.run.depth > 0) return 'maybe';
    const { entities, options, pool } = this;
    const edgeCount = [...entities.values()].reduce((sum, each) => sum + each.likes.length + Math.sign(each.parent), 0);
    const isFull = ({ name, options: { capacity = Infinity } }: Declared) =>
      this.holdersOf(name).length + count >
      Math.min(capacity, name === 'Voice' ? pool.capacity - pool.mine.size : Infinity);
    const isShort = (isNew && entities.size + count > options.entities) || edgeCount + edges > options.edges;
    const isOver = isShort || gained.some(isFull);
    return pool.isDisposed && gained.includes(this.components.Voice) ? maybe(isOver) : isOver;
  }

  /** Starts or stops observing one side of a query. */
  toggleObserver(): void {
    const { run, unsubscribes } = this;
    const key = run.dice.between(0, 2 * this.queries.length - 1);
    const { terms } = this.queries[key >> 1];
    const hook = key % 2 === 0 ? onAdd : onRemove;
    const observer = (eid: number) => {
      const check = () => {
        ensure(this.changes.length > 0, 'an observer was called with no change under way');
        this.changes.at(-1)?.ids.add(eid);
      };
      run.callback('an observer', { isRestless: true, check, beforeThrow: () => this.doubt(eid) });
    };
    const stop = unsubscribes.get(key);
    const text = `${stop ? 'stop' : 'observe'}(${hook === onAdd ? 'onAdd' : 'onRemove'}(...${show(terms)}))`;
    run.call(text, stop ?? (() => void unsubscribes.set(key, observe(this.real, hook(...terms), observer))));
    if (stop !== undefined) unsubscribes.delete(key);
  }

  private removeDoubted(): void {
    const { run, real } = this;
    this.changes.push({ ids: new Set(), isSpoilt: false });
    for (let eid = 1; eid <= this.options.entities; eid++) {
      if (this.entities.has(eid) || !entityExists(real, eid)) continue;
      run.calmly(() => run.call(`removeEntity(world, ${eid})`, () => removeEntity(real, eid)));
    }
    this.changes.pop();
    this.doubted.clear();
  }
}
