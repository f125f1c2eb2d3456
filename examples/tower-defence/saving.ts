// Keeping the game across a reload. All of it is in the memory, so that is one call each way.
import { deserialize, serialize } from 'stillheap/bitecs';
import { ChildOf, memory } from './components.js';

const KEY = 'stillheap tower defence';
const OPTIONS = { relations: { ChildOf } };

/** Into `localStorage`, because a page that is closing cannot wait for anything slower. */
export function saveGame(): void {
  const text = Array.from(serialize(memory, OPTIONS), (byte) => String.fromCharCode(byte)).join('');
  try {
    localStorage.setItem(KEY, btoa(text));
  } catch (error) {
    console.warn('The game could not be saved.', error);
  }
}

/** Returns whether there was a game to go on with. A save that is refused leaves the world as it was. */
export function loadGame(): boolean {
  try {
    const text = localStorage.getItem(KEY);
    if (text === null) return false;
    const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
    deserialize(memory, bytes, OPTIONS);
    return true;
  } catch (error) {
    console.warn('The saved game could not be loaded.', error);
    return false;
  }
}
