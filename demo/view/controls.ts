import { GUI } from 'lil-gui';
import { RANGES, type Mode, type Settings } from '../settings.js';
import { element } from './element.js';

const MODES: readonly Mode[] = ['stillheap', 'plain'];

/** The switch and the settings panel. They change `settings`, and then call `restart`. */
export function createControls(settings: Settings, restart: () => void, collapsed: boolean): void {
  const gui = new GUI({ title: 'Settings', width: 250 });
  gui
    .add(settings, 'entities', ...RANGES.entities, 1000)
    .name('Entities')
    .onFinishChange(restart);
  gui
    .add(settings, 'budget', ...RANGES.budget, 5)
    .name('Budget, %')
    .onFinishChange(restart);
  gui
    .add(settings, 'seed', ...RANGES.seed, 1)
    .name('Seed')
    .onFinishChange(restart);
  gui.open(!collapsed);

  function showMode(): void {
    document.body.dataset.mode = settings.mode;
    for (const mode of MODES) element(mode).setAttribute('aria-pressed', String(mode === settings.mode));
    element<HTMLButtonElement>('rewind').disabled = settings.mode === 'plain';
  }

  for (const mode of MODES) {
    element(mode).addEventListener('click', () => {
      settings.mode = mode;
      showMode();
      restart();
    });
  }
  showMode();
}
