// `mountOverlay` and its options.
import { describeValue, requireInteger, requireKnownOptions, requireNumber, requireObject } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import { Profiler } from '../profiler/timing/profiler.js';
import { Dashboard, type OverlaySources } from './dashboard.js';
import { CORNERS, isSmallScreen, Panel } from './panel.js';

export interface OverlayOptions extends OverlaySources {
  /** Default `document.body`. A game that goes full screen names the element that does. */
  readonly parent?: Element;
  /** Of the viewport. Default `'top-left'`. */
  readonly corner?: 'top-left' | 'top-right' | 'bottom-left' | 'bottom-right';
  /** By default only on a screen as small as a phone's. */
  readonly collapsed?: boolean;
  /** The `key` or `code` that shows and hides it, or `false` for none. Default `'Backquote'`. */
  readonly toggleKey?: string | false;
  /** Sets the budget line where there is no profiler. Default 60. */
  readonly refreshHz?: number;
}

export interface Overlay {
  /** Only the headline shows. */
  collapsed: boolean;
  /** The picture stands still. The profiler goes on recording. */
  paused: boolean;
  /** While it is false, or the tab is hidden, the overlay does no work. */
  visible: boolean;
  /** The entity whose values show, or 0 for none. Showing one makes garbage. */
  entity: number;
  /** Shows these sources in place of the present ones. It rebuilds the panel, so it is not for every frame. */
  watch(sources: OverlaySources): void;
  /** Takes away the panel, its timers and its listeners. Later calls do nothing. */
  remove(): void;
}

const SOURCES = ['profiler', 'memory', 'inspect'];

/** Puts the panel on the page. A `UsageError` where there is no DOM, or for a bad option. */
export function mountOverlay(options: OverlayOptions = {}): Overlay {
  if (typeof document === 'undefined') {
    throw new UsageError('mountOverlay needs a DOM. Without one, read profiler.stats() and memory.report().');
  }
  requireKnownData('mountOverlay', options, [...SOURCES, 'parent', 'corner', 'collapsed', 'toggleKey', 'refreshHz']);
  const { corner = 'top-left', toggleKey = 'Backquote', parent = document.body ?? document.documentElement } = options;
  if (!CORNERS.includes(corner)) throw badOption('corner', `one of ${CORNERS.join(', ')}`, corner);
  if (toggleKey !== false && typeof toggleKey !== 'string') throw badOption('toggleKey', 'a key or false', toggleKey);
  const collapsed = options.collapsed ?? isSmallScreen();
  if (typeof collapsed !== 'boolean') throw badOption('collapsed', 'true or false', collapsed);
  if (typeof parent?.appendChild !== 'function') throw badOption('parent', 'an element', parent);
  const refreshHz = requireNumber('mountOverlay', 'refreshHz', options.refreshHz ?? 60, 0.1, 100_000);

  const panel = new Panel(corner);
  const listening = new AbortController();
  let dashboard: Dashboard | undefined;

  function update(): void {
    panel.showState();
    if (!panel.visible || panel.paused || document.hidden) return dashboard?.stop();
    dashboard?.draw(!panel.collapsed);
    dashboard?.start();
  }

  function set(state: 'collapsed' | 'paused' | 'visible', value: boolean): void {
    if (panel[state] === value) return;
    // A panel that was collapsed has not been drawn, so the picture is brought up to date before it freezes.
    if (state === 'paused' && value) dashboard?.draw(true);
    panel[state] = value;
    update();
  }

  function show(sources: OverlaySources): void {
    if (listening.signal.aborted) return;
    checkSources(sources);
    dashboard?.stop();
    panel.entity = 0;
    dashboard = new Dashboard(panel, sources, refreshHz);
    panel.paused = false;
    update();
  }

  function onKey(event: KeyboardEvent): void {
    if (event.code !== toggleKey && event.key !== toggleKey) return;
    if (event.repeat || event.ctrlKey || event.metaKey || event.altKey || isTyping(event)) return;
    set('visible', !panel.visible);
  }

  function onVisibilityChange(): void {
    dashboard?.skipGap();
    update();
  }

  panel.collapsed = collapsed;
  show(options);
  parent.appendChild(panel.host);
  panel.pauseButton.addEventListener('click', () => set('paused', !panel.paused));
  panel.collapseButton.addEventListener('click', () => set('collapsed', !panel.collapsed));
  window.addEventListener('keydown', onKey, { signal: listening.signal, capture: true });
  document.addEventListener('visibilitychange', onVisibilityChange, { signal: listening.signal });

  return {
    get collapsed() {
      return panel.collapsed;
    },
    set collapsed(value) {
      set('collapsed', value);
    },
    get paused() {
      return panel.paused;
    },
    set paused(value) {
      set('paused', value);
    },
    get visible() {
      return panel.visible;
    },
    set visible(value) {
      set('visible', value);
    },
    get entity() {
      return panel.entity;
    },
    set entity(eid) {
      if (panel.entity === requireInteger('overlay', 'entity', eid, 0)) return;
      panel.entity = eid;
      dashboard?.drawEntity();
    },
    watch(sources) {
      requireKnownData('watch', sources, SOURCES);
      show(sources);
    },
    remove() {
      listening.abort();
      dashboard?.stop();
      dashboard = undefined;
      panel.host.remove();
    },
  };
}

/** A function under an unknown name is let pass: the sources may come in an object that has methods. */
function requireKnownData(owner: string, options: object, known: readonly string[]): void {
  const entries = Object.entries(requireObject(owner, 'options', options));
  requireKnownOptions(owner, Object.fromEntries(entries.filter(([, value]) => typeof value !== 'function')), known);
}

function checkSources({ profiler, memory, inspect }: OverlaySources): void {
  if (inspect !== undefined && typeof inspect !== 'function') throw badOption('inspect', 'a function', inspect);
  if (profiler !== undefined && !(profiler instanceof Profiler)) throw badOption('profiler', 'a Profiler', profiler);
  if (memory !== undefined && !memory?.inventory) throw badOption('memory', 'the result of createMemory', memory);
}

function badOption(option: string, expected: string, value: unknown): UsageError {
  return new UsageError(`mountOverlay: ${option} must be ${expected}, not ${describeValue(value)}.`);
}

function isTyping(event: KeyboardEvent): boolean {
  const [target] = event.composedPath();
  if (!(target instanceof HTMLElement)) return false;
  return target.matches(':read-write');
}
