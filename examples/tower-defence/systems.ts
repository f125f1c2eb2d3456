// One tick of the game. It makes no garbage, and needs no screen.
import { i32, SpatialGrid } from 'stillheap';
import { addComponent, query, removeEntity, targetOf } from 'stillheap/bitecs';
import {
  ChildOf,
  Damage,
  Enemy,
  HealthBar,
  Level,
  Player,
  Puff,
  Road,
  Shot,
  Sprite,
  Turret,
  Walker,
} from './components.js';
import { ENTITIES, healthBar, imp, memory, ogre, player, puff, shot, slime, world } from './components.js';
import { BAR_STEPS, FRAME, STRIDE } from './frames.js';
import { FIRST_ENEMY_TICK, spawnAt, startLevel } from './levels.js';

const WAVE = [slime, slime, imp, slime, imp, imp, ogre];
const TICKS_BETWEEN_ENEMIES = 60;

const ROADS = [Road];
const ENEMIES = [Enemy];
const DAMAGED = [Enemy, Damage];
const BARS = [HealthBar];
const TURRETS = [Turret];
const SHOTS = [Shot];
const PUFFS = [Puff];

const { x, y } = Sprite;
const grid = new SpatialGrid(memory.frame, { cellSize: 150, capacity: ENTITIES });

function sendEnemies(level: number): void {
  const tick = Level.tick[level]++ - FIRST_ENEMY_TICK;
  if (tick < 0 || tick % TICKS_BETWEEN_ENEMIES !== 0 || Level.enemiesToCome[level] === 0) return;
  const count = tick / TICKS_BETWEEN_ENEMIES;
  const roads = query(world, ROADS);
  const eid = WAVE[count % WAVE.length].spawnChild(ChildOf, level);
  healthBar.spawnChild(ChildOf, eid);
  Walker.road.set(eid, roads[count % roads.length]);
  x[eid] = Road.points.get(Walker.road.get(eid), 0);
  y[eid] = Road.points.get(Walker.road.get(eid), 1);
  Enemy.health[eid] *= 0.8 + 0.2 * Level.number[level];
  Level.enemiesToCome[level]--;
}

function walk(): void {
  const enemies = query(world, ENEMIES);
  for (let index = 0; index < enemies.length; index++) {
    const eid = enemies[index];
    const road = Walker.road.get(eid);
    const dx = Road.points.get(road, 2 * Walker.point[eid]) - x[eid];
    const dy = Road.points.get(road, 2 * Walker.point[eid] + 1) - y[eid];
    const distance = Math.sqrt(dx * dx + dy * dy);
    const speed = Walker.speed[eid];
    if (distance > speed) {
      x[eid] += (dx / distance) * speed;
      Sprite.depth[eid] = y[eid] += (dy / distance) * speed;
    } else if (2 * ++Walker.point[eid] === Road.points.length(road)) {
      if (Player.lives[player] > 0) Player.lives[player]--;
      removeEntity(world, eid);
      continue;
    }
    Walker.stride[eid] = (Walker.stride[eid] + speed * 0.12) % STRIDE;
    Sprite.frame[eid] = Walker.look[eid] + (Math.floor(Walker.stride[eid]) % STRIDE);
    Sprite.tint[eid] = Math.min(0xffffff, Sprite.tint[eid] + 0x001111); // back from red
  }
}

function takeDamage(level: number): void {
  const damaged = query(world, DAMAGED);
  for (let index = 0; index < damaged.length; index++) {
    const eid = damaged[index];
    Sprite.tint[eid] = 0xff5555;
    if ((Enemy.wounds[eid] += Damage.amount[eid]) < Enemy.health[eid]) continue;
    Player.gold[player] += Enemy.bounty[eid];
    Sprite.depth[spawnAt(puff, level, eid)] = y[eid];
    removeEntity(world, eid); // and its health bar
  }
}

function aim(level: number): void {
  const turrets = query(world, TURRETS);
  const nearest = memory.frame.vector(i32);
  grid.build(query(world, ENEMIES), x, y);
  for (let index = 0; index < turrets.length; index++) {
    const eid = turrets[index];
    if (Turret.wait[eid] > 0) Turret.wait[eid]--;
    if (grid.nearestTo(eid, Turret.range, 1, nearest) === 0) continue;
    const target = nearest.get(0);
    Sprite.rotation[eid] = Math.atan2(y[target] - Enemy.height[target] / 2 - y[eid], x[target] - x[eid]);
    if (Turret.wait[eid] > 0) continue;
    Turret.wait[eid] = Turret.reloadTicks[eid];
    Shot.target.set(spawnAt(shot, level, eid), target);
  }
}

function fly(): void {
  const shots = query(world, SHOTS);
  for (let index = 0; index < shots.length; index++) {
    const eid = shots[index];
    const target = Shot.target.get(eid); // 0 once it has died
    const dx = x[target] - x[eid];
    const dy = y[target] - Enemy.height[target] / 2 - y[eid];
    const distance = Math.sqrt(dx * dx + dy * dy);
    if (target !== 0 && distance > Shot.speed[eid]) {
      x[eid] += (dx / distance) * Shot.speed[eid];
      y[eid] += (dy / distance) * Shot.speed[eid];
      continue;
    }
    if (target !== 0) {
      addComponent(world, target, Damage.next); // every system sees it in the next tick
      Damage.next.amount[target] += Shot.damage[eid];
    }
    removeEntity(world, eid);
  }
}

function showHealth(): void {
  const bars = query(world, BARS);
  for (let index = 0; index < bars.length; index++) {
    const eid = bars[index];
    const owner = targetOf(world, eid, ChildOf);
    x[eid] = x[owner];
    y[eid] = y[owner] - Enemy.height[owner] - 6;
    Sprite.alpha[eid] = Enemy.wounds[owner] > 0 ? 1 : 0;
    Sprite.frame[eid] = FRAME.bar + Math.floor((Enemy.wounds[owner] / Enemy.health[owner]) * BAR_STEPS);
  }
}

function fade(): void {
  const puffs = query(world, PUFFS);
  for (let index = 0; index < puffs.length; index++) {
    const eid = puffs[index];
    x[eid] += Puff.drift.get(eid, 0);
    y[eid] += Puff.drift.get(eid, 1);
    Sprite.scale[eid] *= 1.015;
    if ((Sprite.alpha[eid] -= 0.035) <= 0) removeEntity(world, eid);
  }
}

export function tick(): void {
  const level = Player.level.get(player);
  sendEnemies(level);
  walk();
  takeDamage(level);
  aim(level);
  fly();
  showHealth();
  fade();
  const isWon = Level.enemiesToCome[level] === 0 && query(world, ENEMIES).length === 0;
  const isLost = Player.lives[player] === 0;
  if (isWon || isLost) {
    Player.hasJustLost[player] = isLost ? 1 : 0;
    startLevel(isLost ? 1 : Level.number[level] + 1);
  }
  memory.endFrame();
}
