import type { PointData } from 'pixi.js';
import { createInput, Steering } from '../game/game.js';
import { element } from './element.js';

/** After this long with nothing touched, the game plays itself again. */
const IDLE_MS = 10_000;
const KEYS = {
  left: ['ArrowLeft', 'KeyA'],
  right: ['ArrowRight', 'KeyD'],
  up: ['ArrowUp', 'KeyW'],
  down: ['ArrowDown', 'KeyS'],
  nova: ['Space', 'NovaButton', 'MouseButton'],
  rewind: ['KeyR', 'RewindButton'],
};
const STEERING_KEYS = [...KEYS.left, ...KEYS.right, ...KEYS.up, ...KEYS.down];
/** A finger would hide the ship, so it flies this many pixels above. */
const FINGER_PIXELS = 50;

/** Turns keys, mouse and touch into the game's input. The work is done in events, so a frame only reads fields. */
export class Player {
  readonly input = createInput();
  isRewinding = false;
  private readonly held = new Set<string>();
  private novaHeld = 0;
  private idleTimer = 0;

  constructor(canvas: HTMLElement, toArena: (x: number, y: number) => PointData) {
    addEventListener('keydown', (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || !Object.values(KEYS).flat().includes(event.code)) return;
      // Fields keep their keys, and a button reached by Tab keeps the space bar.
      if (event.target instanceof Element && event.target.matches(event.code === 'Space' ? 'input, button' : 'input'))
        return;
      event.preventDefault();
      this.set(event.code, true);
    });
    addEventListener('keyup', (event) => this.set(event.code, false));
    addEventListener('blur', () => this.held.forEach((key) => this.set(key, false)));
    // A clicked button would otherwise keep the focus, and so the space bar.
    addEventListener(
      'click',
      (event) => event.detail > 0 && event.target instanceof Element && event.target.closest('button')?.blur(),
    );

    const point = (event: PointerEvent): void => {
      const { x, y } = toArena(event.clientX, event.clientY - (event.pointerType === 'touch' ? FINGER_PIXELS : 0));
      this.steer(Steering.toPoint, x, y);
    };
    canvas.addEventListener('pointermove', point);
    canvas.addEventListener('pointerdown', point);
    this.holdWith(canvas, 'MouseButton', (event) => event.pointerType === 'mouse' && event.button === 0);
    this.holdWith(element('nova'), 'NovaButton');
    this.holdWith(element('rewind'), 'RewindButton');
  }

  /** Call it after a step. A tap that began and ended between two steps has then been seen once. */
  afterStep(): void {
    this.input.nova = this.novaHeld;
  }

  private holdWith(target: HTMLElement, key: string, counts: (event: PointerEvent) => boolean = () => true): void {
    target.addEventListener('pointerdown', (event) => counts(event) && this.set(key, true));
    for (const type of ['pointerup', 'pointerleave', 'pointercancel'])
      target.addEventListener(type, () => this.set(key, false));
    target.addEventListener('contextmenu', (event) => event.preventDefault());
    if (!(target instanceof HTMLButtonElement)) return;
    target.addEventListener('keydown', (event) => ['Space', 'Enter'].includes(event.code) && this.set(key, true));
    for (const type of ['keyup', 'blur']) target.addEventListener(type, () => this.set(key, false));
  }

  private set(key: string, isDown: boolean): void {
    if (isDown === this.held.has(key)) return;
    if (isDown) this.held.add(key);
    else this.held.delete(key);
    const holds = (keys: string[]): number => (keys.some((each) => this.held.has(each)) ? 1 : 0);
    this.isRewinding = holds(KEYS.rewind) === 1;
    this.novaHeld = holds(KEYS.nova);
    this.input.nova |= this.novaHeld;
    if (STEERING_KEYS.includes(key) || (this.input.steering === Steering.auto && KEYS.nova.includes(key))) {
      this.steer(Steering.inDirection, holds(KEYS.right) - holds(KEYS.left), holds(KEYS.down) - holds(KEYS.up));
    } else this.restartIdleTimer();
  }

  private steer(steering: number, x: number, y: number): void {
    Object.assign(this.input, { steering, x: x | 0, y: y | 0 });
    this.restartIdleTimer();
  }

  private restartIdleTimer(): void {
    clearTimeout(this.idleTimer);
    if (this.held.size === 0) this.idleTimer = window.setTimeout(() => (this.input.steering = Steering.auto), IDLE_MS);
  }
}
