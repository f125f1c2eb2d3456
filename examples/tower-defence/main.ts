// The page: it draws the world as it finds it, and passes clicks on.
import { Application, Graphics } from 'pixi.js';
import { query } from 'stillheap/bitecs';
import { SpriteLayer } from 'stillheap/pixi';
import { paintAtlas } from './art.js';
import { ENTITIES, Level, Player, Sprite, player, world } from './components.js';
import { build, FIRST_ENEMY_TICK, HEIGHT, MAPS, startLevel, WIDTH } from './levels.js';
import { loadGame, saveGame } from './saving.js';
import { tick } from './systems.js';

const TICK_MS = 1000 / 60;
const MAX_TICKS_A_FRAME = 8;
const SPRITES = [Sprite];

const app = new Application();
const canvas = document.querySelector('canvas') as HTMLCanvasElement;
await app.init({
  canvas,
  width: WIDTH,
  height: HEIGHT,
  resolution: devicePixelRatio,
  antialias: true,
  autoStart: false,
});

const grounds = MAPS.map(({ grass, roads }) => {
  const ground = new Graphics().rect(0, 0, WIDTH, HEIGHT).fill(grass);
  for (const style of [
    { width: 54, color: 0x7d6540 },
    { width: 46, color: 0xe0c48c },
  ]) {
    for (const points of roads) ground.poly(points, false).stroke({ ...style, join: 'round', cap: 'round' });
  }
  return app.stage.addChild(ground);
});
const sprites = new SpriteLayer({ capacity: ENTITIES, columns: Sprite, textures: paintAtlas(), sortBy: Sprite.depth });
app.stage.addChild(sprites.container);

/** Writes to the page only when the number changes, as that makes a string. */
function readout(id: string, format: (value: number) => string = String): (value: number) => void {
  const element = document.getElementById(id) as HTMLElement;
  let shown: number | undefined;
  return (value) => {
    if (value !== shown) element.textContent = format((shown = value));
  };
}
const [showLevel, showLives, showGold] = ['level', 'lives', 'gold'].map((id) => readout(id));
const showBanner = readout('banner', (level) =>
  level < 0 ? 'The keep has fallen. Try again!' : level ? `Level ${level}` : '',
);

function draw(): void {
  const level = Player.level.get(player);
  const number = Level.number[level];
  for (let index = 0; index < grounds.length; index++) grounds[index].visible = index === (number - 1) % MAPS.length;
  showBanner(Level.tick[level] >= FIRST_ENEMY_TICK ? 0 : Player.hasJustLost[player] ? -1 : number);
  showLevel(number);
  showLives(Player.lives[player]);
  showGold(Player.gold[player]);
  sprites.sync(query(world, SPRITES));
  app.render();
}

let ticksDone = 0;
function frame(timeMs: number): void {
  const ticksDue = Math.floor(timeMs / TICK_MS);
  for (ticksDone = Math.max(ticksDone, ticksDue - MAX_TICKS_A_FRAME); ticksDone < ticksDue; ticksDone++) tick();
  draw();
  requestAnimationFrame(frame);
}

canvas.addEventListener('pointerdown', ({ offsetX, offsetY }) => {
  build((offsetX / canvas.clientWidth) * WIDTH, (offsetY / canvas.clientHeight) * HEIGHT);
});
if (!loadGame()) startLevel(1);
document.addEventListener('visibilitychange', () => document.hidden && saveGame());
addEventListener('pagehide', saveGame);
requestAnimationFrame(frame);
