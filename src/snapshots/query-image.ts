// The saved members of a world's queries.
import type { QueryTable } from '../world/queries/query-table.js';
import type { Room } from './room.js';

/** The saved contents of a world's queries. For each, `words` has: is it dormant, two counts, members, leavers. */
export class QueryImage {
  private words: Int32Array = new Int32Array(0);
  private queryCount = 0;

  constructor(
    private readonly table: QueryTable,
    private readonly room: Room,
  ) {}

  /** Makes room for the next `save`. */
  plan(): void {
    const queries = this.table.registered;
    let length = 0;
    for (let index = 0; index < queries.length; index++) {
      length += 3 + queries[index].ids.length + (queries[index].leaverWords >> 1);
    }
    this.words = this.room.fit(this.words, length);
  }

  save(): void {
    const queries = this.table.registered;
    const { words } = this;
    let at = 0;
    for (let index = 0; index < queries.length; index++) {
      const { ids, leavers, leaverWords, isDormant } = queries[index];
      words[at++] = isDormant ? 1 : 0;
      words[at++] = ids.length;
      words[at++] = leaverWords >> 1;
      words.set(ids, at);
      at += ids.length;
      for (let word = 0; word < leaverWords; word += 2) words[at++] = leavers[word];
    }
    this.queryCount = queries.length;
  }

  /** Entities and masks must have been restored. */
  restore(): void {
    const { words, table } = this;
    const queries = table.registered;
    let at = 0;
    for (let index = 0; index < this.queryCount; index++) {
      const query = queries[index];
      query.isDormant = words[at++] === 1;
      const memberCount = words[at++];
      const leavingCount = words[at++];
      query.assign(words, at, memberCount);
      at += memberCount;
      for (let place = 0; place < leavingCount; place++) query.leave(words[at++]);
    }
    for (let index = this.queryCount; index < queries.length; index++) {
      table.refill(queries[index]);
      queries[index].isDormant = true;
    }
  }
}
