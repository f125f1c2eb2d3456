// A report's suggestions as code to paste.
import { MAX_HEAP_BYTES } from '../../heap/heap.js';
import type { AllocatorReport, BudgetReport, MemoryReport } from './memory-report.js';

/** A name in quotes, with nothing in it that could end a line comment. */
function quote(name: string): string {
  return JSON.stringify(name).replace(/[\u2028\u2029]/g, (separator) => `\\u${separator.charCodeAt(0).toString(16)}`);
}

function writeNumber(value: number): string {
  return value < 10_000 ? String(value) : String(value).replace(/\B(?=(\d{3})+$)/g, '_');
}

function writeBytes(bytes: number): string {
  return bytes % 1024 === 0 ? `${writeNumber(bytes / 1024)} * 1024` : writeNumber(bytes);
}

function describePeak({ peak, capacity }: BudgetReport): string {
  return `peak ${peak} of ${capacity}${peak >= capacity ? ', full: play again to find the real peak' : ''}`;
}

function capacityLine(kind: string, budget: BudgetReport): string {
  const { suggested, suggestedInitialCount: initialCount } = budget;
  const madeAhead = initialCount === undefined ? '' : `, initialCount: ${writeNumber(initialCount)}`;
  return `{ capacity: ${writeNumber(suggested)}${madeAhead} } // ${kind} ${quote(budget.name)}: ${describePeak(budget)}`;
}

function allocatorLine(allocator: AllocatorReport): string {
  const { name, option, suggested, chunkBytes } = allocator;
  const size = chunkBytes === null ? writeBytes(suggested) : writeNumber(suggested / chunkBytes);
  return `{ ${option}: ${size} } // allocator ${quote(name)}, in bytes: ${describePeak(allocator)}`;
}

/** The report's suggestions as source text: `createMemory`'s options, then a line for each other declaration. */
export function writeSuggestedCode(report: Omit<MemoryReport, 'suggestedCode'>): string {
  const { entities, heapBytes, frameBytes, spillBytes } = report.suggestedOptions;
  const peaksOf = (option: string): string => {
    const sized = report.allocators.filter((allocator) => allocator.option === option);
    return sized.length === 0 ? 'unused' : sized.map(describePeak).join('; ');
  };
  const heapNote =
    heapBytes < MAX_HEAP_BYTES ? 'holds all that is suggested here' : 'the largest heap: may be too small';
  return [
    'createMemory(world, {',
    `  entities: ${writeNumber(entities)}, // ${describePeak(report.entities)}`,
    ...(report.edges.peak === 0
      ? []
      : [`  edges: ${writeNumber(report.edges.suggested)}, // ${describePeak(report.edges)}`]),
    `  heapBytes: ${writeBytes(heapBytes)}, // ${heapNote}`,
    `  frameBytes: ${writeBytes(frameBytes)}, // ${peaksOf('frameBytes')}`,
    `  spillBytes: ${writeBytes(spillBytes)}, // ${peaksOf('spillBytes')}`,
    '});',
    ...report.stores.filter((store) => store.pooledRows).map((store) => capacityLine('component', store)),
    ...report.lists.map(
      ({ name, elementName, isText, suggestedInline, peakLength, spillCount, inline }) =>
        `${isText ? 'smallString(' : `smallVector(${elementName}, `}${suggestedInline}) // field ${quote(name)}: ` +
        `longest ${peakLength}, ${spillCount} spilled past ${inline}`,
    ),
    ...report.pools.map((pool) => capacityLine('object pool', pool)),
    ...report.handleTables.map((table) => capacityLine('handle table', table)),
    ...report.allocators.filter(({ option }) => !(option in report.suggestedOptions)).map(allocatorLine),
  ].join('\n');
}
