// Commands for raw blocks and the records of a struct, each filled with bytes of its own.
import { struct, u32, u8 } from 'stillheap';
import { ensure, ensureSame, maybe } from '../engine/run.js';
import type { Commands, Game } from '../game.js';
import { Arena, holds, Thing, type Span } from './things.js';

const PAIR = struct({ first: u32, second: u8 });
type Records = ReturnType<typeof PAIR.bind>;

class Block extends Thing<{ address: number; bytes: number; align: number }, { records?: Records }> {
  declare readonly home: Arena;
  declare readonly source: Arena;

  fill(): void {
    const { address, bytes, align } = this.state;
    ensure(address > 0 && address % align === 0, `${this.name} at ${address} is not aligned to ${align}`);
    for (let at = 0; at < bytes; at++) this.home.real.heap.u8[address + at] = this.id + at * 7;
  }

  override span(): Span {
    return [this.state.address, Math.max(1, this.state.bytes)];
  }

  verify(): void {
    const { address, bytes } = this.state;
    const view = this.home.real.heap.u8;
    for (let at = 0; at < bytes; at++) {
      if (view[address + at] !== ((this.id + at * 7) & 255))
        ensure(false, `byte ${at} of ${this.name} was overwritten`);
    }
  }
}

function ensureZeroed({ memory }: Game, address: number, bytes: number): void {
  ensure(!memory.heap.u8.subarray(address, address + bytes).some(Boolean), 'a new block is not zeroed');
}

const sizeOf = ({ run: { dice } }: Game) => dice.between(0, dice.oneOf([16, 64, 64, 400]));

export function allocate(game: Game, arena = game.things.pick(Arena) as Arena): void {
  const { run, things } = game;
  const { dice } = run;
  const methods = ['allocate', 'tryAllocate', 'allocateZeroed', 'tryAllocateZeroed', 'allocateRun', 'tryAllocateRun'];
  const method = dice.oneOf(methods.filter((each) => each in arena.real));
  const isRun = method.endsWith('Run');
  const align = isRun || arena.core.kind === 'pool' ? 8 : dice.oneOf([1, 8, 8, 8, 16, 64]);
  const bytes = isRun ? 2 * (arena.isLive ? Reflect.get(arena.real, 'chunkBytes') : 0) : sizeOf(game);
  const { isDone, value: address } = run.send<number>(arena, method, isRun ? [2] : [bytes, align], {
    refused: !arena.isLive,
    full: maybe(isRun || arena.mayRunOut(bytes, align)),
  });
  if (!isDone) return;
  if (method.endsWith('Zeroed')) ensureZeroed(game, address, bytes);
  things.add(new Block('block', {}, arena, { address, bytes, align })).fill();
}

/** Whether an address may be inside a live block of that allocator again, which nobody can tell from the old one. */
function mayBeReused(arena: Arena, address: number): boolean {
  if (!arena.isLive) return false;
  return arena.liveBlocks()?.some((block) => holds(block, [address, 1])) ?? arena.real.usedBytes > 0;
}

/** The blocks of the frame and of its scopes can be given back through any of them. */
function wayTo({ things }: Game, { home }: Block): Arena {
  return things.pick(Arena, (arena) => arena.core === home || (arena.isScratch && home.isScratch)) as Arena;
}

function withBlock(command: (game: Game, block: Block, arena: Arena, refused: boolean) => void) {
  return (game: Game) => {
    const block = game.things.pick(Block);
    const arena = block && wayTo(game, block);
    if (block === undefined || arena === undefined) return;
    if (block.isLive || !mayBeReused(arena, block.state.address)) {
      command(game, block, arena, !block.isLive || !arena.isLive);
    }
  };
}

export const blockCommands: Commands = {
  allocate: [10, allocate],
  free: [
    5,
    withBlock(({ run }, block, arena, refused) => {
      if (run.send(arena, 'free', [block.state.address], { refused }).isDone) block.lose('freed');
    }),
  ],
  reallocate: [
    4,
    withBlock((game, block, arena, refused) => {
      const { run, things } = game;
      const { state } = block;
      const bytes = sizeOf(game);
      const method = 'tryReallocate' in arena.real && run.dice.chance(0.5) ? 'tryReallocate' : 'reallocate';
      // A block may keep more alignment than it asked for.
      const full = maybe(bytes > state.bytes && arena.mayRunOut(bytes, 4096));
      const { isDone, value } = run.send<number>(arena, method, [state.address, bytes], { refused, full });
      if (!isDone) return;
      if (value !== state.address) state.born = things.now();
      Object.assign(state, { address: value, bytes: Math.min(bytes, state.bytes) });
      block.verify();
      state.bytes = bytes;
      block.fill();
    }),
  ],
  freeForeignBlock: [
    1,
    ({ run, things }) => {
      const block = things.pick(Block);
      const arena = things.pick(
        Arena,
        (each) => each.core !== block?.home && !(each.isScratch && block?.home.isScratch),
      );
      if (block?.isLive && arena !== undefined) run.send(arena, 'free', [block.state.address], { refused: true });
    },
  ],
  createRecord: [
    2,
    (game) => {
      const { run, things } = game;
      const arena = things.pick(Arena) as Arena;
      const bound = run.call(`Pair.bind(${arena.name})`, () => PAIR.bind(arena.real), {
        refused: maybe(!arena.isLive),
      });
      if (!bound.isDone) return;
      const { isDone, value: address } = run.send<number>(
        { name: 'records', real: bound.value },
        run.dice.oneOf(['create', 'tryCreate']),
        [],
        { refused: !arena.isLive, full: maybe(arena.mayRunOut(PAIR.bytes)) },
      );
      if (!isDone) return;
      ensureZeroed(game, address, PAIR.bytes);
      things.add(new Block('record', { records: bound.value }, arena, { address, bytes: PAIR.bytes, align: 4 })).fill();
    },
  ],
  readRecord: [
    2,
    ({ run, things, memory }) => {
      const record = things.pick(Block, ({ kind, state }) => kind === 'record' && state.bytes >= PAIR.bytes);
      if (record === undefined) return;
      const { home, source, state, isLive } = record;
      // A record is only a number: it takes a gone allocator, or a checked one, to refuse it.
      const isKnown = !home.isLive || (home.traits.isChecked && !mayBeReused(source, state.address));
      if (!isLive && (!isKnown || source.traits.isOwn)) return;
      const field = { name: `${record.name}.first`, real: (record.real.records as Records).fields.first };
      const { isDone, value } = run.send(field, 'get', [state.address], { refused: !isLive });
      if (isDone) ensureSame(value, memory.heap.u32[state.address >> 2], field.name);
    },
  ],
};
