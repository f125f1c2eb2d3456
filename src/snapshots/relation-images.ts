// How a snapshot reaches relations.
import type { Checksum } from '../stores/checksum.js';

/** Saves what a world's subclass holds. Each `save` returns what puts it back. */
export interface RelationImages {
  saveRelations(): () => void;
  saveHierarchies(): () => void;
  hash(checksum: Checksum): void;
}
