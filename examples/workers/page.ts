import { createOrbits } from './orbits.js';

const ENTITIES = 20_000;
const SIZE = 640;

const orbits = createOrbits(ENTITIES);
new Worker(new URL('page-worker.ts', import.meta.url), { type: 'module' }).postMessage(orbits.team.descriptors[0]);

const status = document.body.appendChild(document.createElement('output'));
const canvas = document.body.appendChild(
  Object.assign(document.createElement('canvas'), { width: SIZE, height: SIZE }),
);
const image = new ImageData(SIZE, SIZE);
const pixels = new Uint32Array(image.data.buffer);

function draw(): void {
  const { x, y } = orbits.Position;
  pixels.fill(0);
  for (let eid = 1; eid <= ENTITIES; eid++) {
    const column = Math.floor(((x[eid] + 1) * SIZE) / 2);
    if (column >= 0 && column < SIZE) pixels[Math.floor(((y[eid] + 1) * SIZE) / 2) * SIZE + column] = 0xffffe0a0;
  }
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}

requestAnimationFrame(function frame(): void {
  const startMs = performance.now();
  orbits.frame();
  status.value = `threads: ${orbits.team.attachedCount + 1}, ${(performance.now() - startMs).toFixed(1)} ms a frame`;
  draw();
  requestAnimationFrame(frame);
});
