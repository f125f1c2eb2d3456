import { Demo } from './demo.js';
import { readSettings } from './settings.js';
import { element } from './view/element.js';
import { Screen } from './view/screen.js';

async function start(): Promise<void> {
  const { settings, notes } = readSettings(location.search);
  element('notice').textContent = notes.join(' ');
  const screen = await Screen.open(element<HTMLCanvasElement>('arena'));
  // For the browser's console, the tests and the benchmark.
  Object.assign(globalThis, { demo: new Demo(settings, screen) });
}

start().catch((error: unknown) => {
  element('notice').textContent = `The demo could not start. It needs WebGL. ${String(error)}`;
  console.error(error);
});
