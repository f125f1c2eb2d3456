// Making elements and changing their text.

/** Adds a child element. Text goes in as text, never as markup. */
export function add<Tag extends keyof HTMLElementTagNameMap>(
  parent: Node,
  tag: Tag,
  className: string,
  text = '',
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.className = className;
  element.textContent = text;
  return parent.appendChild(element);
}

/** Adds a name that the user gave. It may be cut short, so its tooltip has the whole. */
export function addName(parent: Node, name: string): HTMLElement {
  const element = add(parent, 'span', 'name', name);
  element.title = name;
  return element;
}

/** Text that changes. The DOM is written only when it does, and never read: reading makes a string. */
export class Label {
  readonly element: HTMLElement;
  private readonly node = document.createTextNode('');
  private text = '';
  private level = '';

  constructor(parent: Node, className: string) {
    this.element = add(parent, 'span', className);
    this.element.append(this.node);
  }

  set(text: string, level: Level = ''): void {
    if (text !== this.text) this.node.data = this.text = text;
    if (level !== this.level) this.element.setAttribute('data-level', (this.level = level));
  }
}

export type Level = '' | 'warning' | 'danger';

/** Adds a changing value with fixed words after it. */
export function addFigure(parent: Node, className: string, words: string): Label {
  const figure = add(parent, 'span', `figure ${className}`);
  const value = new Label(figure, 'value');
  figure.append(words);
  return value;
}

/** A count and its noun, which agrees with it. */
export class Count {
  private readonly value: Label;
  private readonly noun: Label;
  private readonly one: string;
  private readonly many: string;

  constructor(parent: Node, className: string, one: string, many: string) {
    const figure = add(parent, 'span', `figure ${className}`);
    this.value = new Label(figure, 'value');
    this.noun = new Label(figure, '');
    this.one = ` ${one}`;
    this.many = ` ${many}`;
  }

  set(numeral: string): void {
    this.value.set(numeral);
    this.noun.set(numeral === '1' ? this.one : this.many);
  }
}

export function addButton(parent: Node, className: string, label: string): HTMLElement {
  const button = add(parent, 'button', className);
  button.title = label;
  button.setAttribute('aria-label', label);
  // A clicked button would keep the focus, and the game's space bar would then press it.
  button.addEventListener('mousedown', (event) => event.preventDefault());
  return button;
}

export function addSwatch(parent: Node, color: string): HTMLElement {
  const swatch = add(parent, 'span', 'swatch');
  swatch.style.background = color;
  return swatch;
}
