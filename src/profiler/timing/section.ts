// One node in the tree of sections.
import { Series } from './series.js';

/** A name under one parent. The frame itself is the root, at depth -1. */
export class Section {
  readonly name: string;
  /** The order of first use. */
  readonly id: number;
  readonly parent: Section | undefined;
  readonly depth: number;
  readonly children = new Map<string, Section>();
  /** Time in each frame, with and without the sections inside it. */
  readonly total: Series;
  readonly self: Series;
  /** Time so far in the open frame. */
  totalUs = 0;
  selfUs = 0;
  /** When it was last begun, from the start of the frame. */
  beganUs = 0;

  constructor(name: string, id: number, parent: Section | undefined, frames: number) {
    this.name = name;
    this.id = id;
    this.parent = parent;
    this.depth = parent ? parent.depth + 1 : -1;
    this.total = new Series(frames);
    this.self = new Series(frames);
  }

  /** Every section inside this one, each before its own children. */
  descendants(): Section[] {
    return [...this.children.values()].flatMap((child) => [child, ...child.descendants()]);
  }
}
