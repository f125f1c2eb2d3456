// Draws atlas.png and atlas.json: `node assets/draw-atlas.js [folder]`. Everything faces right. White art is tinted.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  around,
  circle,
  encodePng,
  fadingLeft,
  fill,
  glow,
  line,
  mirrored,
  outline,
  paintPixel,
  polygon,
  symmetric,
} from './paint.js';

const CELL = 256;
const COLUMNS = 4;
const WHITE = 0xffffff;
const NIGHT = 0x060818;

const hull = symmetric([0.74, 0], [0.3, 0.15], [0, 0.19], [-0.36, 0.16], [-0.46, 0.08], [-0.38, 0]);
const wings = mirrored(polygon([0.1, 0.12], [-0.12, 0.42], [0.26, 0.54], [-0.5, 0.6], [-0.3, 0.34], [-0.34, 0.12]));
const claws = around(6, symmetric([0.8, 0], [0.56, 0.17], [0.34, 0.12], [0.3, 0]));
const plates = around(6, mirrored(polygon([0.54, 0.24], [0.57, 0.33], [0.32, 0.19], [0.33, 0.15])));
const hub = around(6, symmetric([0.4, 0], [0.3, 0.175], [0, 0.01], [-0.1, 0]));
const barrels = mirrored(polygon([0.1, 0.05], [0.82, 0.05], [0.82, 0.16], [0.1, 0.2]));
const casemate = symmetric([0.36, 0], [0.36, 0.2], [0.1, 0.42], [-0.3, 0.36], [-0.46, 0.14], [-0.46, 0]);
const dart = symmetric([0.8, 0], [-0.66, 0.5], [-0.3, 0]);
const moth = symmetric([0.66, 0], [0.2, 0.34], [-0.6, 0.7], [-0.16, 0.16], [-0.66, 0]);
const fang = symmetric([0.14, 0], [0.2, 0.2], [0.8, 0.3], [-0.06, 0.62], [-0.72, 0]);
const drone = (shape) => [
  glow(shape, WHITE, 0.2, 0.35),
  fill(shape, 0xd8d8d8),
  fill((x, y) => Math.max(shape(x, y), y), WHITE),
];

const art = {
  ship: [
    glow(circle(0, 0, 0.55), NIGHT, 0.45, 0.9),
    glow(wings, 0x36d6ff, 0.3, 0.7),
    fill(wings, 0x1668c4),
    fill(outline(wings, 0.04), 0x9ff0ff),
    glow(mirrored(circle(-0.48, 0.09, 0.05)), 0xffc266, 0.35),
    fill(hull, 0xb9d3ee),
    fill((x, y) => Math.max(hull(x, y), y), WHITE),
    fill(symmetric([0.42, 0], [0.14, 0.08], [-0.04, 0]), 0x0b2550),
  ],
  boss: [
    glow(circle(0, 0, 0.6), NIGHT, 0.4, 0.9),
    glow(claws, 0xff2d6f, 0.19, 0.8),
    fill(plates, 0x8a1d55),
    fill(claws, 0x2a0c2e),
    fill(outline(claws, 0.022), 0xff5c8d),
    fill(around(6, line(0.46, 0, 0.64, 0, 0.022)), 0xffd27a),
    fill(hub, 0x180822),
    fill(outline(circle(0, 0, 0.31), 0.02), 0xff5c8d),
    fill(around(12, line(0.22, 0, 0.26, 0, 0.012)), 0xff9db8),
    glow(circle(0, 0, 0.1), 0xff7a3c, 0.32),
    fill(circle(0, 0, 0.12), 0xfff1cf),
    fill(line(0.03, -0.05, 0.03, 0.05, 0.028), 0x2a0c2e),
  ],
  dart: drone(dart),
  moth: drone(moth),
  fang: drone(fang),
  shot: [glow(line(-0.6, 0, 0.6, 0, 0.04), WHITE, 0.34, 0.7), fill(line(-0.8, 0, 0.62, 0, 0.07), WHITE)].map(
    fadingLeft,
  ),
  missile: [glow(circle(0, 0, 0.1), WHITE, 0.85, 0.7), fill(symmetric([0.6, 0], [-0.1, 0.2], [-0.5, 0]), WHITE)],
  bolt: [
    glow(circle(0, 0, 0.35), 0xff2d55, 0.62),
    fill(outline(circle(0, 0, 0.42), 0.1), 0xff7a95),
    fill(circle(0, 0, 0.24), WHITE),
  ],
  spark: [fadingLeft(glow(line(-0.65, 0, 0.6, 0, 0.1), WHITE, 0.28))],
  glow: [glow(circle(0, 0, 0), WHITE, 0.98)],
  ring: [glow(outline(circle(0, 0, 0.8), 0.005), WHITE, 0.16, 0.5), fill(outline(circle(0, 0, 0.8), 0.014), WHITE)],
  turret: [
    glow(circle(0, 0, 0.45), NIGHT, 0.35, 0.9),
    glow(casemate, 0xffa630, 0.3, 0.7),
    fill(barrels, 0x4a2410),
    fill(outline(barrels, 0.045), 0xffd27a),
    glow(mirrored(circle(0.82, 0.105, 0.03)), 0xfff1cf, 0.14),
    fill(casemate, 0x2a0c2e),
    fill(outline(casemate, 0.06), 0xffb13c),
    glow(circle(-0.04, 0, 0.1), 0xff7a3c, 0.26),
    fill(circle(-0.04, 0, 0.11), 0xfff1cf),
  ],
};

const width = CELL * COLUMNS;
const height = CELL * Math.ceil(Object.keys(art).length / COLUMNS);
const rgba = Buffer.alloc(width * height * 4);
const frames = {};
const toCell = (pixels) => ((pixels + 0.5) * 2) / CELL - 1;

Object.entries(art).forEach(([name, coats], index) => {
  const left = (index % COLUMNS) * CELL;
  const top = Math.floor(index / COLUMNS) * CELL;
  frames[name] = { frame: { x: left, y: top, w: CELL, h: CELL } };
  for (let y = 0; y < CELL; y++) {
    for (let x = 0; x < CELL; x++) {
      rgba.set(paintPixel(coats, toCell(x), toCell(y), 2 / CELL), ((top + y) * width + left + x) * 4);
    }
  }
});

const folder = process.argv[2] ?? fileURLToPath(new URL('.', import.meta.url));
const lines = Object.entries(frames).map(([name, frame]) => `"${name}": ${JSON.stringify(frame)}`);
writeFileSync(join(folder, 'atlas.png'), encodePng(width, height, rgba));
writeFileSync(
  join(folder, 'atlas.json'),
  `{\n"frames": {\n${lines.join(',\n')}\n},\n"meta": {"image": "atlas.png", "scale": 1}\n}\n`,
);
