// One relation as a world knows it.
import type { QueryList } from '../queries/query-list.js';
import type { Depths } from '../relations/depths.js';
import type { ComponentRecord } from './component-record.js';

/** Read at each use, since they may be set after the relation has been used. */
export interface RelationRules {
  /** A new target takes the place of the old. */
  readonly isExclusive: boolean;
  /** A subject is removed with its target. */
  readonly cascades: boolean;
  onTargetRemoved(subject: number, target: number): void;
}

export interface RelationRecord {
  /** Its id in the edge table. */
  readonly id: number;
  readonly relation: object;
  readonly rules: RelationRules;
  /** The components that an entity has while it is a subject of the relation, and while it is a target. */
  readonly subjectMark: ComponentRecord;
  readonly targetMark: ComponentRecord;
  readonly depths: Depths;
  /** A query names one of its pairs, or a pair has a shadow. Until then an edge has nobody to tell. */
  isNamed: boolean;
  /** By target: the queries that name a pair, other than the pair queries on that same target. */
  readonly watchers: Map<number, QueryList>;
  /** By target: the record of a pair that was registered as a component. Its bit follows the edge. */
  readonly shadows: Map<number, ComponentRecord>;
}
