// Paints the atlas on a canvas, so that the example needs no files. A thing stands on the centre of its cell.
import { CanvasSource, Rectangle, Texture } from 'pixi.js';
import { BAR_STEPS, FRAME, FRAME_COUNT, STRIDE } from './frames.js';

const CELL = 200;
const COLUMNS = 6;
const RESOLUTION = 2;
const INK = '#26202b';

const canvas = document.createElement('canvas');
canvas.width = COLUMNS * CELL * RESOLUTION;
canvas.height = Math.ceil(FRAME_COUNT / COLUMNS) * CELL * RESOLUTION;
const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
const cellOf = (frame: number) =>
  new Rectangle((frame % COLUMNS) * CELL, Math.floor(frame / COLUMNS) * CELL, CELL, CELL);

function open(frame: number): void {
  const { x, y } = cellOf(frame);
  pen.setTransform(RESOLUTION, 0, 0, RESOLUTION, (x + CELL / 2) * RESOLUTION, (y + CELL / 2) * RESOLUTION);
}

/** Fills a path in SVG's notation, and outlines it. */
function shape(color: string, path: string, ink = INK): void {
  Object.assign(pen, { fillStyle: color, strokeStyle: ink, lineWidth: 2, lineJoin: 'round' });
  pen.fill(new Path2D(path));
  pen.stroke(new Path2D(path));
}

const oval = (x: number, y: number, rx: number, ry = rx) => `M${x - rx} ${y}a${rx} ${ry} 0 1 0 0-.01z`;
const box = (x: number, y: number, width: number, height: number) => `M${x} ${y}h${width}v${height}h${-width}z`;
const patch = (color: string, path: string) => shape(color, path, 'transparent');
const shadow = (radius: number) => patch('#0003', oval(0, 0, radius, radius / 2.8));

function eyes(x: number, y: number): void {
  patch('#fff', oval(x - 4, y, 3.4) + oval(x + 5, y, 3.4));
  patch(INK, oval(x - 3, y, 1.7) + oval(x + 6, y, 1.7));
}

function battlements(x: number, top: number, width: number): void {
  const tooth = width / 5;
  shape('#a9adb8', box(x + 3, top + 14, width - 6, -top - 10));
  patch('#0002', box(x + width * 0.66, top + 14, width * 0.34 - 3, -top - 10));
  shape('#c9ccd4', `M${x} ${top}${`h${tooth}v6h${tooth}v-6`.repeat(2)}h${tooth}v17h${-width}z`);
}

export function paintAtlas(): Texture[] {
  for (let step = 0; step < STRIDE; step++) {
    const swing = [0, 1, 0, -1][step];
    const bob = -2 * Math.abs(swing);
    open(FRAME.slime + step);
    shadow(17);
    shape(
      '#4cc9f0',
      `M${-17 - 2 * swing} 0c0 ${-36 + 5 * swing} ${34 + 4 * swing} ${-36 + 5 * swing} ${34 + 4 * swing} 0q${-17 - 2 * swing} 7 ${-34 - 4 * swing} 0z`,
    );
    eyes(3, -13 + 2 * swing);
    open(FRAME.imp + step);
    shadow(13);
    shape('#9d2235', oval(-4 + 6 * swing, -3, 5, 3.5) + oval(4 - 6 * swing, -3, 5, 3.5));
    shape('#ffe8c2', `M-10 ${bob - 27}l-2-14l9 9zM10 ${bob - 27}l2-14l-9 9z`);
    shape('#ef476f', oval(0, bob - 19, 12, 14));
    eyes(2, bob - 22);
    open(FRAME.ogre + step);
    shadow(25);
    shape('#4a3728', oval(-9 + 6 * swing, -4, 9, 6) + oval(9 - 6 * swing, -4, 9, 6));
    shape('#8e6bbf', oval(0, bob - 27, 22));
    shape('#a584d6', oval(5, bob - 48, 13));
    shape('#8a5a33', `M${13 - 3 * swing} -17l9-27a6 6 0 0 1 11 4l-15 25z`);
    eyes(6, bob - 50);
  }
  open(FRAME.plot);
  shape('#d8c9a3', oval(0, 0, 27, 16), '#6b5b3e');
  patch('#6b5b3e', box(-9, -1.5, 18, 3) + box(-2, -7, 4, 14));
  open(FRAME.tower);
  shadow(29);
  battlements(-21, -44, 42);
  shape(INK, 'M-6 4v-12a6 6 0 0 1 12 0v12z');
  open(FRAME.turret);
  shape('#3d4658', box(0, -5, 24, 10) + box(22, -6.5, 5, 13));
  shape('#f4a825', oval(0, 0, 11));
  open(FRAME.shot);
  shape('#ffd23f', oval(0, 0, 4.5));
  open(FRAME.puff);
  patch('#fff', oval(-9, -10, 10) + oval(9, -11, 11) + oval(0, -21, 11));
  open(FRAME.tree);
  shadow(22);
  shape('#6f4a2b', box(-4, -16, 8, 17));
  for (const tier of [0, 1, 2])
    shape('#2f7a45', `M${5 * tier - 25} ${-12 - 16 * tier}h${50 - 10 * tier}L0 ${-46 - 14 * tier}z`);
  open(FRAME.keep);
  shadow(66);
  battlements(-36, -56, 72);
  for (const x of [-58, 26]) battlements(x, -72, 32);
  shape('#4a3728', 'M-14 4v-22a14 14 0 0 1 28 0v22z');
  shape('#3a86ff', 'M0-56v-38l24 8l-24 8z');
  for (let step = 0; step < BAR_STEPS; step++) {
    open(FRAME.bar + step);
    shape(INK, box(-16, -2, 32, 4));
    patch(step < 5 ? '#8ef06a' : '#ff6b5a', box(-16, -2, 32 * (1 - step / BAR_STEPS), 4));
  }
  const source = new CanvasSource({ resource: canvas, resolution: RESOLUTION });
  return Array.from({ length: FRAME_COUNT }, (_, frame) => new Texture({ source, frame: cellOf(frame) }));
}
