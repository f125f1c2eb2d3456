// Who has been given a frame component.

/** The entities that have been given a frame component, each once, so that ending a frame costs only what was used. */
export class Holders {
  count = 0;
  readonly eids: Int32Array;
  private readonly isNoted: Uint8Array;

  constructor(entities: number) {
    this.eids = new Int32Array(entities);
    this.isNoted = new Uint8Array(entities + 1);
  }

  note(eid: number): void {
    if (this.isNoted[eid] !== 0) return;
    this.isNoted[eid] = 1;
    this.eids[this.count++] = eid;
  }

  /** Forgets the entities that no longer have a row. */
  prune(rows: { has(eid: number): boolean }): void {
    const { eids, isNoted, count } = this;
    this.count = 0;
    for (let index = 0; index < count; index++) {
      const eid = eids[index];
      if (rows.has(eid)) eids[this.count++] = eid;
      else isNoted[eid] = 0;
    }
  }
}
