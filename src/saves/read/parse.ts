// From bytes to a `SavedWorld`. Its time and memory are linear in the length of the file, whatever that claims.
import { u8 } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import type { ByteReader } from '../format/byte-reader.js';
import { GAME_VERSION_AT, MAX_DEPTH, MAX_ENTITY, OPERATORS, QUERY, SECTION, TERM } from '../format/codes.js';
import { openEnvelope, type SaveBytes } from './envelope.js';
import type { SavedRelation, SavedTerm, SavedWorld } from './saved-world.js';
import { SectionReader } from './section-reader.js';

/** Moves on to the body of the next section that is not optional, and returns its code, or 0 at the end. */
function enterSection(source: ByteReader, fileEnd: number): number {
  if (!source.isAtEnd) throw source.malformed('it has bytes left over');
  source.place = 'its list of sections';
  source.end = fileEnd;
  while (!source.isAtEnd) {
    const code = source.byte();
    const start = source.take(source.word());
    if (code >= SECTION.firstOptional) continue;
    if (code > SECTION.allocator) {
      throw new UsageError(`${source.caller}: the save is too new: this stillheap does not know its section ${code}.`);
    }
    if (code === 0) throw source.malformed('there is no section 0');
    [source.at, source.end] = [start, source.at];
    return code;
  }
  return 0;
}

class Parser {
  readonly world: SavedWorld;
  private readonly parts: SectionReader;
  private readonly names = new Set<string>();

  /** Reads the section of entities. */
  constructor(private readonly source: ByteReader) {
    source.place = 'the entities';
    source.highestEid = source.natural();
    if (source.highestEid > MAX_ENTITY) throw source.malformed('there are more than a world can have');
    const ids = source.ids(source.highestEid);
    const parts = (this.parts = new SectionReader(source));
    const { isAlive } = parts;
    parts.requireDistinct(ids);
    const births = parts.distinctList();
    for (let place = 0; place < births.length; place++) isAlive[ids[place]] = 1;
    this.world = {
      version: source.view.getUint32(GAME_VERSION_AT, true),
      ids,
      births: parts.requireAllAlive(births),
      isAlive,
      related: parts.liveSet(),
      components: [],
      relations: [],
      edgeOrder: [],
      queries: [],
      lists: [],
      regions: [],
    };
  }

  read(code: number): void {
    if (code === SECTION.component) this.readComponent();
    else if (code === SECTION.relation) this.readRelation();
    else if (code === SECTION.edgeOrder) this.readEdgeOrder();
    else if (code === SECTION.query) this.readQuery();
    else if (code === SECTION.pairLists) this.readLists();
    else this.readRegion();
  }

  /** Call it last. */
  requireEveryEdgeOrdered(): void {
    const counts = new Map<unknown, number>();
    for (const step of this.world.edgeOrder) counts.set(step, (counts.get(step) ?? 0) + 1);
    this.source.place = 'the order of edges';
    for (const relation of this.world.relations) {
      if ((counts.get(relation) ?? 0) === relation.eids.length) continue;
      throw this.source.malformed(`it does not have each edge of ${relation.name} once`);
    }
  }

  private readName(): string {
    const name = this.source.text();
    if (this.names.has(name)) throw this.source.malformed(`it has ${name} twice`);
    this.names.add(name);
    return (this.source.place = name);
  }

  private readComponent(): void {
    const { source, parts } = this;
    const name = this.readName();
    const eids = parts.liveSet();
    const rows = source.many(source.natural(), () => source.natural());
    const isPermutation = new Set(rows).size === rows.length && rows.every((row) => row < rows.length);
    if (rows.length > 0 && (rows.length < eids.length || !isPermutation)) throw source.malformed('its rows overlap');
    this.world.components.push({ name, isRemoved: false, eids, rows, columns: parts.columns(eids.length) });
  }

  private readRelation(): void {
    const { source, parts } = this;
    const name = this.readName();
    const oddMarks = [parts.liveSet(), parts.liveSet()] as const;
    const isTracked = source.choose([false, true], 'kind of hierarchy');
    const hierarchy = isTracked ? parts.requireAllAlive(parts.distinctList()) : undefined;
    const eids = parts.requireAllAlive(source.ids(source.natural()));
    const targets = source.many(eids.length, () => {
      const target = source.id();
      return target === 0 ? parts.label() : parts.requireAlive(target);
    });
    const columns = parts.columns(eids.length);
    this.world.relations.push({ name, isRemoved: false, eids, targets, oddMarks, hierarchy, columns });
  }

  private readEdgeOrder(): void {
    const { source, parts } = this;
    const { edgeOrder, relations, components } = this.world;
    source.place = 'the order of edges';
    while (!source.isAtEnd) {
      const step = source.natural();
      if (step > 0) edgeOrder.push(source.choose(relations, 'relation', step - 1));
      else
        edgeOrder.push({ prefab: parts.requireAlive(source.id()), component: source.choose(components, 'component') });
    }
  }

  private readQuery(): void {
    const { source } = this;
    source.place = 'a query';
    const terms = this.readTerms(0);
    const kind = source.choose(Object.values(QUERY), 'kind of query');
    const contents = kind === QUERY.paired ? undefined : this.parts.members();
    this.world.queries.push({ terms, isBuffered: kind === QUERY.buffered, contents });
  }

  private readTerms(depth: number): SavedTerm[] {
    const { source } = this;
    if (depth > MAX_DEPTH) throw source.malformed('its terms nest too deep');
    return source.many(source.natural(), (): SavedTerm => {
      const code = source.byte();
      if (code === TERM.component)
        return { kind: 'component', table: source.choose(this.world.components, 'component') };
      if (code < TERM.firstOperator)
        return this.readRelationTerm(code, source.choose(this.world.relations, 'relation'));
      const operator = source.choose(OPERATORS, 'operator', code - TERM.firstOperator);
      return { kind: 'operator', operator, terms: this.readTerms(depth + 1) };
    });
  }

  private readRelationTerm(code: number, table: SavedRelation): SavedTerm {
    if (code === TERM.subjects) return { kind: 'subjects', table };
    if (code === TERM.targets) return { kind: 'targets', table };
    return { kind: 'pair', table, target: code === TERM.pair ? this.readTarget(0) : this.parts.label() };
  }

  /** A query may name an id that has never been used. */
  private readTarget(lowest: number): number {
    const target = this.source.natural();
    if (target < lowest || target > MAX_ENTITY) throw this.source.malformed(`${target} cannot be a target`);
    return target;
  }

  private readLists(): void {
    const { source } = this;
    source.place = 'the lists of pair queries';
    while (!source.isAtEnd) {
      const query = source.choose(this.world.queries, 'query');
      if (query.contents !== undefined) throw source.malformed('a list is not that of a pair query');
      const target = this.readTarget(1);
      const isBuffered = source.choose([false, true], 'kind of list');
      const { members, leavers } = this.parts.members();
      this.world.lists.push({ query, target, isBuffered, members, leavers });
    }
  }

  private readRegion(): void {
    const { source } = this;
    const name = (source.place = source.text());
    const [address, bytes] = [source.natural(), source.natural()];
    const start = source.numbers(u8, source.end - source.at) as Uint8Array;
    if (start.length > bytes) throw source.malformed('it is longer than its region');
    this.world.regions.push({ name, address, bytes, start });
  }
}

/** Throws a `UsageError` unless the bytes are a whole save that agrees with itself. */
export function parseSave(caller: string, bytes: SaveBytes): SavedWorld {
  const source = openEnvelope(caller, bytes);
  const fileEnd = source.end;
  source.end = source.at;
  if (enterSection(source, fileEnd) !== SECTION.entities) throw source.malformed('the entities do not come first');
  const parser = new Parser(source);
  for (let code, previous = 0; (code = enterSection(source, fileEnd)) !== 0; previous = code) {
    if (code < previous || code === SECTION.entities) throw source.malformed('they are out of order');
    parser.read(code);
  }
  parser.requireEveryEdgeOrdered();
  return parser.world;
}
