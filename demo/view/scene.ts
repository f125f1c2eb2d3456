import { Container, Graphics, type PointData, type Texture } from 'pixi.js';
import { SpriteLayer } from 'stillheap/pixi';
import type { Game } from '../game/game.js';
import { alongX, alongY } from '../game/shared/motion.js';
import { MAX_BOSSES, TURRETS_PER_BOSS, type Tuning } from '../game/shared/tuning.js';
import type { Screen } from './screen.js';

/** A game's picture. Both versions of the game are drawn by this one class. */
export class Scene {
  private readonly camera = new Container();
  private readonly drones: SpriteLayer;
  private readonly effects: SpriteLayer;
  private readonly leaders: SpriteLayer;
  private readonly turrets: SpriteLayer;
  private readonly layers: readonly SpriteLayer[];
  private readonly shakes = !matchMedia('(prefers-reduced-motion: reduce)').matches;

  constructor(
    private readonly screen: Screen,
    private readonly game: Game<Texture>,
    budget: number,
  ) {
    const { Body, Look, tuning } = game.state;
    const ships = { x: Body.x, y: Body.y, rotation: Look.rotation, scale: Look.scale, tint: Look.tint };
    const effects = { ...ships, alpha: Look.alpha, frame: Look.frame };
    this.drones = new SpriteLayer({ capacity: tuning.drones, columns: ships, textures: game.textureOf });
    this.effects = new SpriteLayer({ capacity: budget, columns: effects, textures: screen.textures });
    this.leaders = new SpriteLayer({ capacity: 1 + MAX_BOSSES, columns: ships, textures: game.textureOf });
    this.turrets = new SpriteLayer({
      capacity: MAX_BOSSES * TURRETS_PER_BOSS,
      columns: ships,
      textures: game.textureOf,
    });
    this.layers = [this.drones, this.effects, this.leaders, this.turrets];
    this.effects.container.blendMode = 'add';
    this.camera.addChild(drawFloor(tuning), ...this.layers.map((layer) => layer.container));
    screen.stage.addChild(this.camera);
    this.fit();
  }

  sync(): void {
    const { game } = this;
    this.drones.sync(game.drones());
    this.effects.sync(game.effects());
    this.leaders.sync(game.leaders());
    this.turrets.sync(game.turrets());
  }

  draw(): void {
    const { Match, match } = this.game.state;
    const heading = (Match.tick[match] & 0xff) * 25_033;
    const reach = this.shakes ? Match.shake[match] * 6 : 0;
    this.camera.pivot.set(alongX(heading, reach), alongY(heading, reach));
    this.screen.draw();
  }

  /** Shows the whole arena. */
  fit(): void {
    const { width, height } = this.screen.renderer.screen;
    const { halfWidth, halfHeight } = this.game.state.tuning;
    this.camera.position.set(width / 2, height / 2);
    this.camera.scale.set(Math.min(width / halfWidth, height / halfHeight) / 2);
  }

  toArena(x: number, y: number): PointData {
    const { position, scale } = this.camera;
    return { x: (x - position.x) / scale.x, y: (y - position.y) / scale.y };
  }

  dispose(): void {
    for (const layer of this.layers) layer.dispose();
    this.camera.destroy({ children: true, context: true });
  }
}

function drawFloor({ halfWidth, halfHeight }: Tuning): Graphics {
  const spacing = 1200;
  const floor = new Graphics();
  for (let x = -halfWidth + (halfWidth % spacing); x <= halfWidth; x += spacing)
    floor.moveTo(x, -halfHeight).lineTo(x, halfHeight);
  for (let y = -halfHeight + (halfHeight % spacing); y <= halfHeight; y += spacing)
    floor.moveTo(-halfWidth, y).lineTo(halfWidth, y);
  return floor.stroke({ color: 0x121a3c, pixelLine: true });
}
