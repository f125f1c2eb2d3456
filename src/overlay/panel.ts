// The box that holds the views, apart from the page's styles and events.
import { add } from './drawing/dom.js';
import { createStyleSheet } from './drawing/styles.js';

export const CORNERS = ['top-left', 'top-right', 'bottom-left', 'bottom-right'] as const;

/** A press on the panel is not the game's. Releases pass, so that a drag that began in the game can end. */
const PRESSES = ['pointerdown', 'mousedown', 'touchstart', 'click', 'dblclick', 'wheel'];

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
  private readonly element: HTMLElement;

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
    this.pauseButton = addButton(header, 'pause', 'Pause');
    this.collapseButton = addButton(header, 'collapse', 'Collapse');
    this.body = add(this.element, 'div', 'body');
  }

  showState(): void {
    this.element.hidden = !this.visible;
    this.body.hidden = this.collapsed;
    this.pauseButton.setAttribute('aria-pressed', String(this.paused));
    this.collapseButton.setAttribute('aria-pressed', String(this.collapsed));
  }
}

function addButton(parent: Node, className: string, label: string): HTMLElement {
  const button = add(parent, 'button', className);
  button.title = label;
  button.setAttribute('aria-label', label);
  // A clicked button would keep the focus, and the game's space bar would then press it.
  button.addEventListener('mousedown', (event) => event.preventDefault());
  return button;
}
