import { Steering, type Game } from '../game/game.js';
import { BOSS_HEALTH, FULL_CHARGE, FULL_SHIELD } from '../game/shared/tuning.js';
import { element } from './element.js';
import type { Player } from './player.js';

/** The score and the bars. Text in a page is made of strings, so it is written a few times a second, outside the frame. */
export function createHud(player: Player): (game: Game<unknown>, canRewind: boolean) => void {
  const [score, status, bossRow] = ['score', 'status', 'boss-row'].map((id) => element(id));
  const [shield, charge, boss] = ['shield', 'charge', 'boss'].map((id) => element<HTMLProgressElement>(id));
  const numbers = new Intl.NumberFormat('en');
  const invitation = matchMedia('(pointer: coarse)').matches ? 'drag to take over' : 'fly with the mouse or WASD';

  return function showHud(game, canRewind) {
    const { Match, match } = game.state;
    score.textContent = numbers.format(Match.score[match]);
    shield.value = Match.shield[match] / FULL_SHIELD;
    charge.value = Match.charge[match] / FULL_CHARGE;
    boss.value = Match.bossHealth[match] / BOSS_HEALTH;
    bossRow.style.visibility = Match.bossHealth[match] > 0 ? 'visible' : 'hidden';

    const count = game.drones().length + game.effects().length + game.leaders().length + game.turrets().length;
    let text = `${numbers.format(count)} entities`;
    if (Match.dropped[match] > 0) text += ` · ${numbers.format(Match.dropped[match])} spawns dropped`;
    if (player.isRewinding) text += canRewind ? ' · rewinding' : ' · only stillheap can rewind';
    else if (player.input.steering === Steering.auto) text += ` · autopilot: ${invitation}`;
    status.textContent = text;
  };
}
