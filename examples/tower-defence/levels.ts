// The maps, and what a player can do on them. All that is on a map descends from its level, and goes with it.
import { query, removeEntity, type Archetype } from 'stillheap/bitecs';
import { ChildOf, Level, Player, Plot, Road, Sprite, player, world } from './components.js';
import { keep, level, plot, road, tower, tree, turret } from './components.js';

export const WIDTH = 960;
export const HEIGHT = 540;
export const TOWER_COST = 40;
export const FIRST_ENEMY_TICK = 180;
const LIVES = 10;
const TOWER_HEIGHT = 44;
const PLOT_RADIUS = 40;

/** Each list is x, y, x, y, ... Every road ends at the keep. */
export const MAPS = [
  {
    grass: 0x6aa84f,
    roads: [[-30, 150, 230, 150, 230, 410, 480, 410, 480, 190, 720, 190, 720, 380, 880, 380]],
    plots: [155, 225, 305, 335, 405, 335, 405, 215, 555, 265, 645, 265, 640, 400, 792, 262],
    trees: [50, 330, 95, 380, 40, 450, 130, 490, 340, 95, 385, 120, 600, 505, 860, 110, 905, 165, 800, 505, 620, 120],
  },
  {
    grass: 0xb3a254,
    roads: [
      [-30, 120, 330, 120, 330, 200, 560, 200, 560, 290, 870, 290],
      [-30, 450, 200, 450, 200, 340, 420, 340, 420, 450, 660, 450, 660, 290, 870, 290],
    ],
    plots: [250, 200, 130, 375, 310, 415, 400, 272, 490, 280, 575, 375, 640, 220, 735, 365],
    trees: [60, 260, 105, 290, 470, 110, 520, 90, 760, 130, 820, 100, 900, 150, 800, 480, 880, 450, 320, 520],
  },
];

const PLOTS = [Plot];

/** Spawns a child of `parent` that stands where the entity `at` does. */
export function spawnAt(kind: Archetype, parent: number, at: number): number {
  const eid = kind.spawnChild(ChildOf, parent);
  Sprite.x[eid] = Sprite.x[at];
  Sprite.y[eid] = Sprite.y[at];
  return eid;
}

/** Spawns one at each point, from the index `from` on. What lies flat has no depth, and so is drawn under the rest. */
function place(kind: Archetype, parent: number, points: readonly number[], from = 0): void {
  for (let at = from; at < points.length; at += 2) {
    const eid = kind.spawnChild(ChildOf, parent);
    Sprite.x[eid] = points[at];
    Sprite.y[eid] = points[at + 1];
    if (kind !== plot) Sprite.depth[eid] = points[at + 1];
  }
}

/** Replaces the level that is being played. They count from 1. */
export function startLevel(number: number): void {
  const { roads, plots, trees } = MAPS[(number - 1) % MAPS.length];
  removeEntity(world, Player.level.get(player));
  const eid = level.spawn();
  Level.number[eid] = number;
  Level.enemiesToCome[eid] = 14 + 6 * number;
  Player.level.set(player, eid);
  Player.gold[player] = 3 * TOWER_COST;
  Player.lives[player] = LIVES;
  for (let index = 0; index < roads.length; index++) Road.points.copyFrom(road.spawnChild(ChildOf, eid), roads[index]);
  place(keep, eid, roads[0], roads[0].length - 2);
  place(plot, eid, plots);
  place(tree, eid, trees);
}

/** Builds a tower on the plot at a point, if there is one and the player can pay. */
export function build(x: number, y: number): void {
  const plots = query(world, PLOTS);
  for (let index = 0; index < plots.length && Player.gold[player] >= TOWER_COST; index++) {
    const eid = plots[index];
    if (Math.abs(Sprite.x[eid] - x) > PLOT_RADIUS || Math.abs(Sprite.y[eid] - y) > PLOT_RADIUS) continue;
    const base = spawnAt(tower, Player.level.get(player), eid);
    const gun = spawnAt(turret, base, base);
    Sprite.depth[base] = Sprite.y[base];
    Sprite.depth[gun] = Sprite.y[base] + 0.5;
    Sprite.y[gun] -= TOWER_HEIGHT;
    Player.gold[player] -= TOWER_COST;
    return removeEntity(world, eid);
  }
}
