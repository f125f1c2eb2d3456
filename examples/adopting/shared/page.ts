// Runs a form of the game on a canvas. It draws at whole pixels, and numbers digit by digit, so as to add no garbage.
import { query } from 'bitecs';
import { HEIGHT, WIDTH, type GameWorld } from './state.js';

export interface Game {
  readonly world: GameWorld;
  readonly display: { readonly sprites: readonly { ageTicks: number }[]; entityCount: number };
  readonly step: () => void;
  readonly rewind: () => void;
}

const STYLE =
  'display: grid; justify-items: center; gap: 8px; background: #0a0d18; color: #cfd8ea; font: 14px monospace';
const DIGITS = '0123456789'.split('');
const GROWING_TICKS = 8;

export function play({ world, display, step, rewind }: Game): void {
  const { Position, Carrier, Turret, Drone, Bullet } = world.components;
  const canvas = Object.assign(document.createElement('canvas'), { width: WIDTH, height: HEIGHT });
  const context = canvas.getContext('2d')!;
  context.font = '14px monospace';
  document.body.style.cssText = STYLE;
  document.body.append(canvas, 'Click to move the convoy. Hold R to rewind.');

  let isRewinding = false;
  const noteKey = ({ code, type }: KeyboardEvent) => code === 'KeyR' && (isRewinding = type === 'keydown');
  addEventListener('keydown', noteKey);
  addEventListener('keyup', noteKey);
  canvas.addEventListener('pointerdown', ({ offsetX, offsetY }) => {
    world.goalX = offsetX | 0;
    world.goalY = offsetY | 0;
  });

  function drawAll(kind: object, color: string, fullSize: number): void {
    context.fillStyle = color;
    for (const eid of query(world, [Position, kind])) {
      const size = Math.min(fullSize, 2 + (((display.sprites[eid].ageTicks * fullSize) / GROWING_TICKS) | 0));
      context.fillRect((Position.x[eid] | 0) - (size >> 1), (Position.y[eid] | 0) - (size >> 1), size, size);
    }
  }

  function drawCount(label: string, count: number, y: number): void {
    context.fillText(label, 12, y);
    for (let x = 132, rest = count; x === 132 || rest > 0; x -= 9, rest = (rest - (rest % 10)) / 10) {
      context.fillText(DIGITS[rest % 10], x, y);
    }
  }

  function frame(): void {
    if (isRewinding) rewind();
    else step();
    context.fillStyle = '#11182b';
    context.fillRect(0, 0, WIDTH, HEIGHT);
    drawAll(Carrier, '#3f7fd9', 28);
    drawAll(Turret, '#9fe3ff', 9);
    drawAll(Drone, '#ff6b7d', 5);
    drawAll(Bullet, '#ffe28a', 3);
    context.fillStyle = '#cfd8ea';
    drawCount('score', world.score, 22);
    drawCount('entities', display.entityCount, 42);
    requestAnimationFrame(frame);
  }
  requestAnimationFrame(frame);
}
