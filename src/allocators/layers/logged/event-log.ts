// The ring of events that `logged` writes, and its totals by tag.

const KINDS = ['allocate', 'reallocate', 'free', 'refuse', 'reset', 'purge', 'dispose', 'endFrame', 'rewind'] as const;

/** `refuse` is a request that found no room. Those after it free many blocks, and carry their total size. */
export type AllocationEventKind = (typeof KINDS)[number];

export interface AllocationEvent {
  /** Counts from 0, so the first one kept says how many were overwritten. */
  readonly sequence: number;
  readonly kind: AllocationEventKind;
  readonly tag: string;
  readonly address: number;
  readonly bytes: number;
  /** Where the block was before a `reallocate`, or 0. */
  readonly oldAddress: number;
}

export interface TagTotals {
  readonly tag: string;
  readonly allocationCount: number;
  readonly refusalCount: number;
  readonly liveCount: number;
  /** As requested, without the allocator's rounding. */
  readonly liveBytes: number;
  readonly peakBytes: number;
}

const EVENT_WORDS = 5;

/** The latest events, in a ring. */
export class EventLog {
  private readonly words: Int32Array;
  private readonly capacity: number;
  private next = 0;
  private lapCount = 0;

  constructor(capacity: number) {
    this.words = new Int32Array(capacity * EVENT_WORDS);
    this.capacity = capacity;
  }

  add(kind: AllocationEventKind, tag: number, address: number, bytes: number, oldAddress: number): void {
    const { words } = this;
    const at = this.next * EVENT_WORDS;
    words[at] = KINDS.indexOf(kind);
    words[at + 1] = tag;
    words[at + 2] = address;
    words[at + 3] = bytes;
    words[at + 4] = oldAddress;
    if (++this.next < this.capacity) return;
    this.next = 0;
    this.lapCount++;
  }

  list(tags: readonly TagTotals[]): AllocationEvent[] {
    const total = this.lapCount * this.capacity + this.next;
    const length = Math.min(total, this.capacity);
    return Array.from({ length }, (_, index) => {
      const sequence = total - length + index;
      const at = (sequence % this.capacity) * EVENT_WORDS;
      const [kind, tag, address, bytes, oldAddress] = this.words.subarray(at, at + EVENT_WORDS);
      return { sequence, kind: KINDS[kind], tag: tags[tag].tag, address, bytes, oldAddress };
    });
  }
}

/** Quotes text, and puts an apostrophe before what a spreadsheet would take for a formula. */
function toCell(text: string): string {
  return `"${text.replace(/^(?=\s*[=+\-@＝＋－＠]|[\t\r\n'])/, "'").replaceAll('"', '""')}"`;
}

/** One table: a row for each event, then a `leak` row for each tag that has live blocks. */
export function toCsv(events: readonly AllocationEvent[], totals: readonly TagTotals[]): string {
  const leaks = totals.filter(({ liveCount }) => liveCount > 0);
  const rows = [
    ['sequence', 'event', 'tag', 'address', 'bytes', 'old_address', 'blocks'],
    ...events.map((event) => [
      event.sequence,
      event.kind,
      toCell(event.tag),
      event.address,
      event.bytes,
      event.oldAddress,
      '',
    ]),
    ...leaks.map(({ tag, liveBytes, liveCount }) => ['', 'leak', toCell(tag), '', liveBytes, '', liveCount]),
  ];
  return rows.map((row) => `${row.join(',')}\r\n`).join('');
}
