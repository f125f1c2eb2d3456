import { Profiler } from 'stillheap';
import { mountOverlay, type Overlay } from 'stillheap/overlay';
import { Session } from './session.js';
import { writeSettings, type Settings } from './settings.js';
import { createControls } from './view/controls.js';
import { element } from './view/element.js';
import { createHud } from './view/hud.js';
import { Player } from './view/player.js';
import type { Screen } from './view/screen.js';

const STEP_MS = 1000 / 60;
/** A machine that needs more steps than this in a frame plays in slow motion, rather than falling ever further behind. */
const MAX_STEPS = 2;
const HUD_MS = 125;

/** The page: the frame loop, and the session that it runs. */
export class Demo {
  readonly profiler = new Profiler({ window: 280 });
  readonly player: Player;
  readonly overlay: Overlay;
  session: Session;
  /** While it is set, the clock plays no frames, and `frame` can be called by hand. */
  paused = false;

  constructor(
    readonly settings: Settings,
    private readonly screen: Screen,
  ) {
    const isSmall = matchMedia('(max-width: 880px), (max-height: 480px)').matches;
    this.session = new Session(settings, screen);
    this.player = new Player(element('arena'), (x, y) => this.session.scene.toArena(x, y));
    this.overlay = mountOverlay({ profiler: this.profiler, memory: this.session.memory, collapsed: isSmall });
    createControls(settings, () => this.restart(), isSmall);
    const showHud = createHud(this.player);
    setInterval(() => showHud(this.session.game, this.session.memory !== undefined), HUD_MS);
    addEventListener('resize', () => this.resize());
    this.startClock();
  }

  frame(steps: number): void {
    const { profiler, session, player } = this;
    profiler.beginFrame();
    session.update(steps, player.input, player.isRewinding, profiler);
    if (steps > 0) player.afterStep();
    profiler.begin('Pixi');
    session.scene.draw();
    profiler.end();
    profiler.endFrame();
  }

  private startClock(): void {
    let playedSteps = 0;
    const onFrame = (nowMs: number): void => {
      const dueSteps = Math.round(nowMs / STEP_MS);
      if (!this.paused) this.frame(Math.min(MAX_STEPS, dueSteps - playedSteps));
      playedSteps = dueSteps;
      requestAnimationFrame(onFrame);
    };
    requestAnimationFrame(onFrame);
  }

  /** The profiler carries on, so that the graph shows the old session and the new one side by side. */
  private restart(): void {
    this.session.dispose();
    this.session = new Session(this.settings, this.screen);
    this.profiler.interrupt();
    this.overlay.watch({ profiler: this.profiler, memory: this.session.memory });
    element('notice').textContent = '';
    const address = new URL(location.href);
    address.search = writeSettings(this.settings);
    history.replaceState(null, '', address);
  }

  /** The arena takes the window's shape when a session starts, so turning a phone starts another. */
  private resize(): void {
    const wasWide = this.screen.aspect > 1;
    this.screen.fillWindow();
    if (wasWide === this.screen.aspect > 1) this.session.scene.fit();
    else this.restart();
  }
}
