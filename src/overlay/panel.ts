// The box that holds the views, apart from the page's styles and events.
import { add, addButton } from './drawing/dom.js';
import { createStyleSheet } from './drawing/styles.js';

export const CORNERS = ['top-left', 'top-right', 'bottom-left', 'bottom-right'] as const;

/** A press on the panel is not the game's. Releases pass, so that a drag that began in the game can end. */
const PRESSES = ['pointerdown', 'mousedown', 'touchstart', 'click', 'dblclick', 'wheel'];

/** A phone, held either way, where the open panel would hide most of the game. */
export function isSmallScreen(): boolean {
  return matchMedia('(max-width: 480px), (max-height: 480px)').matches;
}

/** The overlay's frame and buttons, in a shadow tree. */
export class Panel {
  readonly host = document.createElement('stillheap-overlay');
  readonly headline: HTMLElement;
  readonly body: HTMLElement;
  readonly pauseButton: HTMLElement;
  readonly collapseButton: HTMLElement;
  collapsed = false;
  paused = false;
  visible = true;
  /** The entity whose values show, or 0. */
  entity = 0;
  private readonly element: HTMLElement;
  private readonly scroller: HTMLElement;

  constructor(corner: (typeof CORNERS)[number]) {
    const root = this.host.attachShadow({ mode: 'open' });
    // A constructed sheet, unlike a <style>, needs no 'unsafe-inline'.
    root.adoptedStyleSheets = [createStyleSheet()];
    this.element = add(root, 'aside', 'panel');
    this.element.setAttribute('aria-label', 'Frame time and memory');
    this.element.dataset.corner = corner;
    for (const type of PRESSES) root.addEventListener(type, (event) => event.stopPropagation(), { passive: true });

    const header = add(this.element, 'header', '');
    this.headline = add(header, 'div', 'headline');
    this.pauseButton = addButton(header, 'icon pause', 'Pause');
    this.collapseButton = addButton(header, 'icon collapse', 'Collapse');
    this.scroller = add(this.element, 'div', 'body');
    this.body = add(this.scroller, 'div', 'sections');
  }

  showState(): void {
    this.element.hidden = !this.visible;
    this.scroller.hidden = this.collapsed;
    this.element.classList.toggle('open', !this.collapsed);
    this.pauseButton.setAttribute('aria-pressed', String(this.paused));
    this.collapseButton.setAttribute('aria-pressed', String(this.collapsed));
  }
}
