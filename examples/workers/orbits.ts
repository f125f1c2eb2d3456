// Dust that falls through the gravity of many suns. The page and the Node script both run this.
import { f32, type Slice } from 'stillheap';
import { createMemory, createWorld, query, type WorkerTeam } from 'stillheap/bitecs';

const SUNS = 48;
const suns = Float32Array.from({ length: SUNS * 2 }, (_, at) => 0.4 * Math.cos((at * Math.PI) / SUNS - (at % 2) * 1.6));

type Vector = { readonly x: Float32Array; readonly y: Float32Array };
export type Shared = { readonly Position: Vector; readonly Velocity: Vector };

export interface Orbits {
  readonly team: WorkerTeam<Shared>;
  readonly Position: Vector;
  frame(): void;
  checksum(): number;
}

/** Every thread runs this on its own slice, and writes only to the rows of that slice. */
export function attract({ components, entities, start, end }: Slice<Shared>): void {
  const { x, y } = components.Position;
  const { x: speedX, y: speedY } = components.Velocity;
  for (let index = start; index < end; index++) {
    const eid = entities[index];
    let pullX = 0;
    let pullY = 0;
    for (let at = 0; at < suns.length; at += 2) {
      const towardsX = suns[at] - x[eid];
      const towardsY = suns[at + 1] - y[eid];
      const squared = towardsX * towardsX + towardsY * towardsY + 0.02;
      const strength = 4e-7 / (squared * Math.sqrt(squared));
      pullX += towardsX * strength;
      pullY += towardsY * strength;
    }
    x[eid] += speedX[eid] += pullX;
    y[eid] += speedY[eid] += pullY;
  }
}

export function createOrbits(entities: number): Orbits {
  const world = createWorld();
  const memory = createMemory(world, { entities, shared: true });
  const Position = memory.component('Position', { x: f32, y: f32 });
  const Velocity = memory.component('Velocity', { x: f32, y: f32 });
  const Dust = memory.archetype(Position, Velocity);
  for (let count = 0; count < entities; count++) {
    const eid = Dust.spawn();
    const radius = 0.2 + (0.6 * count) / entities;
    Position.x[eid] = radius * Math.cos(count);
    Position.y[eid] = radius * Math.sin(count);
    Velocity.x[eid] = -0.004 * Math.sin(count);
    Velocity.y[eid] = 0.004 * Math.cos(count);
  }

  const team = memory.share({ Position, Velocity }, { workers: 1 });
  const moving = [Position, Velocity];
  const frame = (): void => {
    team.run(query(world, moving), attract);
    memory.endFrame();
  };
  return { team, Position, frame, checksum: () => memory.checksum() };
}

/** A run does not wait for workers to start, so only a measurement needs this. */
export async function untilAttached({ team }: Orbits): Promise<void> {
  while (team.attachedCount < team.descriptors.length) await new Promise((resolve) => setTimeout(resolve, 5));
}
