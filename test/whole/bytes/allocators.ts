// Commands that make allocators, layers and scratch scopes, and that empty and end them.
import { checked, FrameAllocator, FreeListAllocator, LinearAllocator, locked, logged } from 'stillheap';
import { PoolAllocator, SizeClassAllocator, TlsfAllocator, type Allocator } from 'stillheap';
import type { Dice } from '../engine/dice.js';
import { ensure, maybe, show } from '../engine/run.js';
import type { Commands, Game } from '../game.js';
import { passingOn } from './own-allocator.js';
import { Arena, holds, type Cause, type Traits } from './things.js';

const CLASSES = {
  linear: LinearAllocator,
  frames: FrameAllocator,
  pool: PoolAllocator,
  tlsf: TlsfAllocator,
  freeList: FreeListAllocator,
  sizeClass: SizeClassAllocator,
};
export const ALLOCATOR_KINDS = Object.keys(CLASSES) as (keyof typeof CLASSES)[];
/** No allocator here takes more than this for its bookkeeping. */
const BOOKKEEPING_BYTES = 3072;

function planAllocator(dice: Dice, kind: string, bytes: number, source: Arena | undefined): [object, Traits] {
  const isOnHeap = source === undefined;
  const borrows = dice.chance(0.5);
  const overflowBytes = borrows && !isOnHeap ? 2 * bytes : 0;
  if (kind === 'linear') return [{ bytes, overflowBytes }, { borrows: overflowBytes > 0 }];
  if (kind === 'frames') {
    const frames = dice.between(1, 3);
    return [
      { bytes, overflowBytes, frames },
      { borrows: overflowBytes > 0, frames },
    ];
  }
  if (kind === 'pool') {
    const chunks = dice.between(1, 4);
    const chunkBytes = Math.max(16, (bytes / chunks) & -16);
    return [{ chunkBytes, chunks, maxChunks: borrows ? 12 : chunks, ordered: dice.chance(0.5) }, { borrows }];
  }
  if (kind === 'freeList') return [{ bytes, fit: dice.oneOf(['first', 'best']) }, {}];
  if (kind === 'tlsf') return [{ bytes }, {}];
  const largestClassBytes = dice.oneOf([16, 64]);
  // A pool cannot align its slabs.
  return borrows && !isOnHeap && source.core.kind !== 'pool'
    ? [{ largestClassBytes }, { borrows }]
    : [{ largestClassBytes, bytes: bytes * 2 }, {}];
}

function makeAllocator({ run, things, memory, options }: Game): void {
  const { dice } = run;
  const source = dice.chance(0.3) ? undefined : things.pick(Arena);
  const kind = dice.oneOf<keyof typeof CLASSES>([...ALLOCATOR_KINDS, 'linear', 'linear', 'frames']);
  const room = Math.min(source?.real.capacityBytes ?? 24_000, 24_000);
  const bytes = Math.max(64, (room / dice.oneOf([2, 4, 6, 24])) & -8);
  const [settings, traits] = planAllocator(dice, kind, bytes, source);
  const layers = dice.someOf([...(options.shared ? [locked] : []), logged, checked], 0.25);
  if (dice.chance(0.3)) layers.reverse();

  const { heap } = memory;
  const name = kind + things.all.length;
  const most = Math.ceil(bytes * 1.1) * (traits.frames ?? (kind === 'sizeClass' ? 2 : 1)) + BOOKKEEPING_BYTES;
  const made = `new ${CLASSES[kind].name}(${source?.name ?? 'heap'}, ${show(settings)})`;
  const { isDone, value } = run.call(
    layers.reduce((text, layer) => `${layer.name}(${text})`, made),
    () => {
      let allocator: Allocator = Reflect.construct(CLASSES[kind], [source?.real ?? heap, { ...settings, name }]);
      for (const layer of layers) {
        if (layer === checked) allocator = checked(allocator, { callSites: false });
        else allocator = layer === logged ? logged(allocator, { events: 8, blocks: 4 }) : locked(allocator);
      }
      return allocator;
    },
    {
      refused: source?.isLive === false,
      full: maybe(source?.mayRunOut(most, 64) ?? heap.capacityBytes - heap.usedBytes < most),
    },
  );
  if (!isDone) return;
  const arena = things.add(new Arena(kind, value, source, { ...traits, isChecked: layers.includes(checked) }));
  for (const layer of layers) run.seen.add(layer.name);
  if (arena.home?.home?.home !== undefined) run.seen.add('four allocators deep');
}

/**
 * After a rewind or the end of a frame, those go too that have lost a further block. The model knows where a container
 * has spilled. It does not know when an allocator borrows, so that is asked, and held to its answer by `verifyOwnership`.
 */
export function takingBack(game: Game, arena: Arena, cause: Cause, action: () => boolean): void {
  const { things } = game;
  const spans = new Map(things.tenantsOf(arena).map((tenant) => [tenant, tenant.span()]));
  if (!action()) return;
  const blocks = arena.liveBlocks() ?? [];
  const count = things.tenantsOf(arena).length;
  things.evict(arena, cause, (tenant) => {
    const span = spans.get(tenant);
    if (span !== undefined) return tenant.kind.startsWith('small') && !blocks.some((block) => holds(block, span));
    if (!(tenant instanceof Arena && tenant.traits.borrows)) return false;
    return !game.run.call(`${tenant.name}.usedBytes`, () => tenant.real.usedBytes, { refused: 'maybe' }).isDone;
  });
  if (things.tenantsOf(arena).length < count) game.run.seen.add('a further block lost');
  // Whoever has gone may have had another block that stays.
  arena.core.state.hasOrphans ||= [...spans.keys()].some(
    (tenant) => !tenant.isLive && (tenant.kind.startsWith('small') || (tenant as Arena).traits?.borrows),
  );
}

/** The commands that take an allocator with that method. */
function withArena(method: string, command: (game: Game, arena: Arena, refused: boolean) => void) {
  return (game: Game) => {
    const arena = game.things.pick(Arena, ({ real }) => method in real);
    if (arena !== undefined) command(game, arena, !arena.isLive);
  };
}

export const allocatorCommands: Commands = {
  makeAllocator: [8, makeAllocator],
  addLayer: [
    1,
    withArena('allocate', ({ run, things }, arena, refused) => {
      if (refused && arena.traits.isOwn) return;
      const action = () => logged(arena.real, { events: 8, blocks: 4 });
      const { isDone, value } = run.call(`logged(${arena.name})`, action, { refused });
      if (isDone) things.add(new Arena('layer', value, arena, { isOwn: arena.traits.isOwn }));
    }),
  ],
  addOwnAllocator: [
    1,
    withArena('allocate', ({ run, things }, arena) => {
      // Without `owns`, a `usedBytes` of 0 says that it has no block, which is not so of several frames.
      if (!arena.isLive || Number(arena.core.traits.frames) > 1) return;
      const { value } = run.call(`passingOn(${arena.name})`, () => passingOn(arena.real));
      things.add(new Arena('layer', value, arena, { isOwn: true }));
    }),
  ],
  openScratchScope: [
    3,
    ({ run, things, options }) => {
      const front = things.pick(Arena, ({ real, isScratch }) => isScratch && 'scope' in real) as Arena;
      const { value } = run.send<Allocator>(front, 'scope');
      things.add(new Arena('scratchScope', value, front, { isChecked: options.debug }));
    },
  ],
  closeScratchScope: [
    2,
    ({ run, things }) => {
      const scope = things.pick(Arena, ({ kind }) => kind === 'scratchScope');
      if (scope === undefined) return;
      run.send(scope, 'dispose');
      if (scope.isLive) things.end(scope, 'scope ended');
    },
  ],
  reset: [
    3,
    withArena('reset', ({ run, things }, arena, refused) => {
      const method = 'purge' in arena.real && run.dice.chance(0.5) ? 'purge' : 'reset';
      const { isDone } = run.send(arena, method, [], { refused: refused || arena.core.kind === 'frame' });
      if (isDone) things.evict(arena, 'reset');
    }),
  ],
  releaseUnused: [
    1,
    withArena('releaseUnused', ({ run }, arena, refused) => run.send(arena, 'releaseUnused', [], { refused })),
  ],
  disposeAllocator: [
    2,
    withArena('dispose', ({ run, things }, arena) => {
      run.send(arena, 'dispose');
      if (arena.isLive) things.end(arena.core, arena.isScratch ? 'scope ended' : 'disposed');
    }),
  ],
  endAllocatorFrame: [
    2,
    (game) => {
      const { run, things } = game;
      const arena = things.pick(Arena, ({ real, core }) => core.kind === 'frames' && 'endFrame' in real);
      if (arena === undefined) return;
      takingBack(game, arena, 'frame ended', () => {
        if (!run.send(arena, 'endFrame', [], { refused: !arena.isLive }).isDone) return false;
        const { state, traits } = arena.core;
        state.frameStarts = [...state.frameStarts, things.now()].slice(-(traits.frames ?? 1));
        const [oldest] = state.frameStarts;
        things.evict(arena, 'frame ended', (tenant) => tenant.state.born < oldest || tenant.kind.startsWith('mark'));
        return true;
      });
    },
  ],
  walk: [
    2,
    withArena('walk', ({ run }, arena, refused) => {
      const visit = (address: number, _bytes: number, isLive: boolean) => {
        const check = () => ensure(!isLive || arena.real.owns?.(address) === true, 'walk visits a freed block as live');
        run.callback('a visitor', { isRestless: true, check });
      };
      run.send(arena, 'walk', [visit], { refused });
    }),
  ],
  freeAllFromWalk: [
    1,
    withArena('walk', ({ run, things }, arena, refused) => {
      const free = (address: number, _bytes: number, isLive: boolean) => isLive && arena.real.free(address);
      const { isDone } = run.call(`${arena.name}.walk(free each)`, () => arena.real.walk?.(free), { refused });
      if (!isDone) return;
      things.evict(arena, 'freed', ({ kind }) => !kind.startsWith('mark'));
      arena.core.state.hasOrphans = false;
    }),
  ],
};
