// Writing each query's terms, and its members in their order.
import { outOfCapacity } from '../../heap/errors.js';
import type { ComponentRecord } from '../../world/components/component-record.js';
import type { TrackedQuery } from '../../world/queries/tracked-query.js';
import { ANY } from '../../world/relations/edge-table.js';
import { KeyedSort } from '../../world/tables/keyed-sort.js';
import { Stack } from '../../world/tables/stack.js';
import { OPERATORS, QUERY, SECTION, TERM } from '../format/codes.js';
import type { LiveTerm } from '../host.js';
import { maxQueriesOf } from '../options.js';
import { describePlain, LEFT_OUT, unnamed, UNNAMED, type Writing } from './writing.js';

export class QueryWriter {
  /** The pair lists, in the order in which they were made. */
  private readonly lists = new KeyedSort();
  /** By shape: its index in the file. Until that is known, `UNNAMED` if it has a list. */
  private readonly shapeIndices: number[] = [];
  private readonly members = new Stack();

  constructor(private readonly writing: Writing) {}

  write(): void {
    const { shapeIndices } = this;
    const { out, host, options } = this.writing;
    const known = host.listQueries();
    let count = 0;
    this.findLists();
    for (let index = 0; index < known.length; index++) {
      const { terms, meaning } = known[index];
      const { shape } = meaning;
      const query = meaning.query?.awake;
      const isInUse = shape === undefined ? query !== undefined : shapeIndices[shape.id] === UNNAMED;
      if (!isInUse || !this.canName(terms)) continue;
      out.beginSection(SECTION.query);
      this.writeTerms(terms);
      if (shape === undefined) this.writeMembers(query as TrackedQuery);
      else {
        out.byte(QUERY.paired);
        shapeIndices[shape.id] = count;
      }
      out.endSection();
      count++;
    }
    if (count > maxQueriesOf(options)) {
      throw outOfCapacity('A save', `${count} queries`, `${maxQueriesOf(options)}`, 'maxQueries');
    }
    this.writeLists();
  }

  private findLists(): void {
    const { shapeIndices } = this;
    const { queries, entities } = this.writing.host.state;
    const { lists } = queries.pairs;
    shapeIndices.fill(LEFT_OUT);
    this.lists.clear();
    for (let target = Math.min(lists.highestTarget, entities.limit); target > 0; target--) {
      for (let list = lists.firstOn(target); list !== 0; list = lists.nextOn(list)) {
        if (lists.isDormant(list)) continue;
        while (shapeIndices.length <= lists.shapeIdOf(list)) shapeIndices.push(LEFT_OUT);
        shapeIndices[lists.shapeIdOf(list)] = UNNAMED;
        this.lists.push(lists.orderOf(list), list);
      }
    }
    this.lists.sort();
  }

  /** False if a term is left out. Otherwise it throws if one has no name. */
  private canName(terms: readonly LiveTerm[]): boolean {
    if (this.find(terms, LEFT_OUT) !== undefined) return false;
    const term = this.find(terms, UNNAMED);
    if (term === undefined) return true;
    if (term.kind === 'record' && this.relationMarkedBy(term.record) === 0) {
      throw unnamed(`${describePlain(term.record.component)}, which a query asks for,`, 'components');
    }
    throw unnamed('a relation that a query asks for', 'relations');
  }

  private find(terms: readonly LiveTerm[], wanted: number): LiveTerm | undefined {
    for (let index = 0; index < terms.length; index++) {
      const term = terms[index];
      if (term.kind !== 'operator') {
        if (this.indexOf(term) === wanted) return term;
        continue;
      }
      const found = this.find(term.terms, wanted);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  private indexOf(term: Exclude<LiveTerm, { kind: 'operator' }>): number {
    const { componentIndices, relationIndices } = this.writing;
    if (term.kind === 'pair') return relationIndices[term.relation.id];
    const relationId = this.relationMarkedBy(term.record);
    return relationId === 0 ? componentIndices[term.record.id] : relationIndices[relationId];
  }

  private relationMarkedBy(record: ComponentRecord): number {
    const { relations } = this.writing.host.state.components;
    for (let id = ANY; id < relations.length; id++) {
      if (relations[id].subjectMark === record || relations[id].targetMark === record) return id;
    }
    return 0;
  }

  private writeTerms(terms: readonly LiveTerm[]): void {
    const { writing } = this;
    const { out } = writing;
    out.natural(terms.length);
    for (let index = 0; index < terms.length; index++) {
      const term = terms[index];
      if (term.kind === 'operator') {
        out.byte(TERM.firstOperator + OPERATORS.indexOf(term.operator));
        this.writeTerms(term.terms);
        continue;
      }
      if (term.kind === 'pair') out.byte(term.target < 0 ? TERM.labelledPair : TERM.pair);
      else out.byte(this.codeOf(term.record));
      out.natural(this.indexOf(term));
      if (term.kind === 'pair' && term.target < 0) writing.writeLabel(term.relation, term.target);
      else if (term.kind === 'pair') out.natural(term.target);
    }
  }

  private codeOf(record: ComponentRecord): number {
    const relationId = this.relationMarkedBy(record);
    if (relationId === 0) return TERM.component;
    return this.writing.host.state.components.relations[relationId].subjectMark === record
      ? TERM.subjects
      : TERM.targets;
  }

  private writeMembers({ isBuffered, ids, leavers, leaverWords }: TrackedQuery): void {
    const { out } = this.writing;
    out.byte(isBuffered ? QUERY.buffered : QUERY.plain);
    out.list(ids, ids.length);
    out.natural(leaverWords >> 1);
    for (let word = 0; word < leaverWords; word += 2) out.id(leavers[word]);
  }

  private writeLists(): void {
    const { members } = this;
    const { out, host } = this.writing;
    const { lists } = host.state.queries.pairs;
    out.beginSection(SECTION.pairLists);
    for (let index = 0; index < this.lists.count; index++) {
      const list = this.lists.itemAt(index);
      if (this.shapeIndices[lists.shapeIdOf(list)] < 0) continue;
      out.natural(this.shapeIndices[lists.shapeIdOf(list)]);
      out.natural(lists.targetOf(list));
      out.byte(lists.isBuffered(list) ? QUERY.buffered : QUERY.plain);
      members.top = 0;
      lists.pushMembers(list, members);
      out.list(members.items, members.top);
      members.top = 0;
      lists.pushLeavers(list, members);
      out.list(members.items, members.top);
    }
    out.endSection();
  }
}
