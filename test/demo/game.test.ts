import { measureGarbage } from 'stillheap/testing';
import { describe, expect, test } from 'vitest';
import { createInput, Frame, Steering } from '../../demo/game/game.js';
import { createPlainGame } from '../../demo/game/plain/game.js';
import { FULL_CHARGE } from '../../demo/game/shared/tuning.js';
import { createStillheapGame } from '../../demo/game/stillheap/game.js';
import { History } from '../../demo/game/stillheap/history.js';
import { expectNoGarbage } from '../support/garbage.js';
import { isQuick, sized } from '../support/quick.js';

const options = (changes = {}) => ({
  population: 1000,
  budget: 1500,
  seed: 1,
  aspect: 16 / 9,
  textures: Object.keys(Frame),
  ...changes,
});
const read = (game, field) => game.state.Match[field][game.state.match];
const liveCount = (game) =>
  game.drones().length + game.effects().length + game.leaders().length + game.turrets().length;

/** Everything that a player can see, in drawing order. */
function picture(game) {
  const { Body, Look } = game.state;
  const sprite = (eid) => [eid, Body.x[eid], Body.y[eid], Look.rotation[eid], Look.scale[eid], Look.tint[eid]].join();
  const ships = (entities) => Array.from(entities, (eid) => `${sprite(eid)} ${game.textureOf(eid)}`);
  return {
    match: ['tick', 'random', 'score', 'shield', 'charge', 'bossHealth', 'dropped'].map((field) => read(game, field)),
    drones: ships(game.drones()),
    leaders: ships(game.leaders()),
    turrets: ships(game.turrets()),
    effects: Array.from(game.effects(), (eid: number) => `${sprite(eid)} ${Look.alpha[eid]} ${Look.frame[eid]}`),
  };
}

/** A player who by turns leaves the game alone, points, and holds keys. */
const scripted = (tick) =>
  [
    createInput(),
    { steering: Steering.toPoint, x: ((tick * 37) % 20_000) - 10_000, y: 3000, nova: tick & 1 },
    { steering: Steering.inDirection, x: ((tick >> 5) % 3) - 1, y: ((tick >> 6) % 3) - 1, nova: 0 },
  ][(tick >> 8) % 3];

function play(game, steps, input: (tick: number) => unknown = createInput) {
  for (let step = 0; step < steps; step++) game.step(input(read(game, 'tick')));
  return game;
}

describe('the same seed gives the same game on stillheap and on plain bitECS', () => {
  test.each([
    ['a small swarm', {}, sized(2500, 100)],
    ['a tall arena with a full budget', { seed: 7, budget: 700, aspect: 0.5 }, sized(1000)],
    ['a large swarm', { seed: 2, population: sized(20_000), budget: 30_000 }, sized(250, 50)],
  ])('%s', (_, changes, steps) => {
    const games = [createStillheapGame(options(changes)), createPlainGame(options(changes))];
    for (let played = 0; played < steps; played += 50) {
      const [ours, plain] = games.map((game) => picture(play(game, 50, scripted)));
      expect(ours).toEqual(plain);
    }
  });

  test('after a boss has gone down with all its turrets', () => {
    const [ours, plain] = [createStillheapGame(options()), createPlainGame(options())].map((game) => {
      const { Body, Boss, Turret, ship } = play(game, 70).state;
      Turret.health.fill(1000);
      Boss.health.fill(1);
      [Body.x[game.leaders()[1]], Body.y[game.leaders()[1]]] = [Body.x[ship], Body.y[ship]];
      return picture(play(game, 30));
    });
    expect(ours.turrets).toEqual([]);
    expect(ours).toEqual(plain);
  });

  test('and another seed gives another', () => {
    const [one, other] = [1, 2].map((seed) => picture(createStillheapGame(options({ seed }))));
    expect(one.drones).not.toEqual(other.drones);
  });
});

test.skipIf(isQuick)('left alone, it scores, beats bosses, spills routes and keeps its population', () => {
  const game = createStillheapGame(options({ population: 5000, budget: 7500 }));
  const seen = Array.from(
    { length: 60 },
    () => (play(game, 30), [liveCount(game), game.leaders().length, read(game, 'score')]),
  );
  const counts = seen
    .slice(2)
    .map(([count]) => count)
    .toSorted((a, b) => a - b);
  expect(counts[0]).toBeGreaterThan(4500);
  expect(counts[counts.length >> 1]).toBeLessThan(5500);
  expect(seen.map(([, leaders]) => leaders).join('')).toMatch(/12+1+2/);
  expect(Math.max(...seen.map(([, , score]) => score))).toBeGreaterThan(5000);
  expect(read(game, 'dropped')).toBe(0);
  expect(game.memory.report().lists.find(({ name }) => name === 'Route.points')?.spillCount).toBeGreaterThan(100);
});

test.skipIf(isQuick).each([
  [1000, 500, 1500],
  [100_000, 50_000, 100],
  [100_000, 150_000, 200],
])('a population of %d stays within a budget of %d', (population, budget, steps) => {
  const game = createStillheapGame(options({ population, budget }));
  for (let step = 0; step < steps; step++) expect(liveCount(play(game, 1, scripted))).toBeLessThanOrEqual(budget);
  expect(read(game, 'dropped') > 0).toBe(budget < population);
  expect(liveCount(game)).toBeGreaterThan(Math.min(population, budget) * 0.85);
});

describe.each([
  ['stillheap', createStillheapGame],
  ['plain bitECS', createPlainGame],
])('on %s, a boss', (_, createGame) => {
  /** Just after the first boss has come, while it is still out of the ship's reach. */
  function withBoss() {
    const game = play(createGame(options()), 70);
    return { game, boss: game.leaders()[1], turrets: Array.from<number>(game.turrets()), ...game.state };
  }

  test('carries three turrets, which turn to the ship', () => {
    const { game, boss, turrets, Body, ship } = withBoss();
    const toward = (from, to) => [Body.y[to] - Body.y[from], Body.x[to] - Body.x[from]] as const;
    const start = Body.y[boss];
    for (const eid of turrets) game.state.Turret.health[eid] = 1000;
    play(game, 90, () => ({ steering: Steering.inDirection, x: 0, y: 0, nova: 0 }));
    expect(Body.y[boss] - start).toBeGreaterThan(1000);
    expect(turrets.map((eid) => Math.round(Math.hypot(...toward(boss, eid)) / 10))).toEqual([133, 133, 133]);
    for (const eid of turrets) {
      expect(Math.cos(game.state.Look.rotation[eid] - Math.atan2(...toward(eid, ship)))).toBeGreaterThan(0.99);
    }
  });

  test('outlives a turret, and takes the others with it', () => {
    const { game, boss, turrets, Body, Turret, Boss, ship } = withBoss();
    Turret.health[turrets[0]] = 0;
    play(game, 1);
    expect([game.leaders().length, game.turrets().length]).toEqual([2, 2]);
    for (const eid of turrets.slice(1)) Turret.health[eid] = 1000;
    Boss.health.fill(1);
    [Body.x[boss], Body.y[boss]] = [Body.x[ship], Body.y[ship]];
    play(game, 1);
    expect([game.leaders().length, game.turrets().length]).toEqual([1, 0]);
  });
});

describe('the ship', () => {
  const position = ({ state }) => [state.Body.x[state.ship], state.Body.y[state.ship]];

  test('flies to a point and stops near it', () => {
    const game = play(createStillheapGame(options()), 200, () => ({
      steering: Steering.toPoint,
      x: -6000,
      y: 4000,
      nova: 0,
    }));
    const [x, y] = position(game);
    expect(Math.hypot(x + 6000, y - 4000)).toBeLessThan(600);
    expect(game.state.Body.speed[game.state.ship]).toBe(0);
  });

  test('follows the keys as far as the edge', () => {
    const game = play(createStillheapGame(options()), 300, () => ({
      steering: Steering.inDirection,
      x: 0,
      y: -1,
      nova: 0,
    }));
    expect(Math.abs(position(game)[1] + game.state.tuning.halfHeight)).toBeLessThan(600);
  });

  test('keeps its nova until it is asked for', () => {
    const idle = { steering: Steering.inDirection, x: 0, y: 0, nova: 0 };
    const game = play(createStillheapGame(options()), 60, () => idle);
    expect(read(game, 'charge')).toBe(FULL_CHARGE);
    game.step({ ...idle, nova: 1 });
    expect(read(game, 'charge')).toBe(0);
  });
});

describe('rewinding', () => {
  function recorded(budget = 1500) {
    const game = createStillheapGame(options());
    const history = new History(game, budget);
    const checksums: number[] = [];
    const advance = (steps, input = scripted) => {
      for (let step = 0; step < steps; step++) {
        const tick = read(game, 'tick');
        checksums[tick] = game.memory.checksum();
        history.record(input(tick));
        game.step(input(tick));
      }
    };
    return { game, history, checksums, advance };
  }

  test.skipIf(isQuick)('passes through the very states that were played, as far back as it remembers', () => {
    const { game, history, checksums, advance } = recorded();
    advance(603);
    for (let tick = 604 - 3; tick >= 256; tick -= 3) {
      history.rewind(3);
      expect([read(game, 'tick'), game.memory.checksum()]).toEqual([tick, checksums[tick]]);
    }
    history.rewind(1000);
    const oldest = read(game, 'tick');
    history.rewind(1);
    expect([read(game, 'tick'), game.memory.checksum()]).toEqual([oldest, checksums[oldest]]);
    expect(604 - oldest).toBeLessThanOrEqual(360);
  });

  test.skipIf(isQuick)('then playing otherwise is as if the undone steps had never been', () => {
    const { game, history, advance } = recorded();
    advance(100);
    advance(45, () => ({ steering: Steering.inDirection, x: 1, y: 1, nova: 1 }));
    history.rewind(45);
    advance(200);
    history.rewind(150);
    expect(picture(game)).toEqual(picture(play(createPlainGame(options()), 150, scripted)));
  });

  test('brings back a boss with its turrets, which go with it again', () => {
    const { game, history, advance } = recorded();
    advance(100);
    let before = picture(game);
    for (let step = 0; step < 2000 && game.leaders().length > 1; step++) {
      before = picture(game);
      advance(1);
    }
    const after = picture(game);
    expect([before.turrets.length > 0, after.turrets.length]).toEqual([true, 0]);
    advance(30);
    history.rewind(31);
    expect(picture(game)).toEqual(before);
    advance(1);
    expect(picture(game)).toEqual(after);
  });

  test('stops at the start, and does nothing before the first step', () => {
    const { game, history, advance } = recorded();
    const start = picture(game);
    history.rewind(5);
    advance(20);
    history.rewind(500);
    expect(picture(game)).toEqual(start);
  });
});

describe('garbage', () => {
  const input = createInput();

  test('playing, saving and rewinding make none', async () => {
    const game = createStillheapGame(options());
    const history = new History(game, 1500);
    let frame = 0;
    const step = () => {
      if (frame++ % 100 >= 90) return history.rewind(2);
      history.record(input);
      game.step(input);
    };
    // Two samples of this length hold a boss's coming and a boss's end, with its turrets.
    await expectNoGarbage(step, { calls: 600 });
  });

  test('plain bitECS is seen to make plenty', async () => {
    const game = createPlainGame(options());
    expect(await measureGarbage(() => game.step(input), { calls: 50, warmUpMs: 500 })).toBeGreaterThan(10_000);
  });
});
