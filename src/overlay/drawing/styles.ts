// The overlay's colours and style sheet.

export const CHART_WIDTH = 280;
const PANEL_WIDTH = CHART_WIDTH + 20;

export const COLORS = {
  text: '#e6eaf2',
  muted: '#a6b0c3',
  good: '#4fd6a0',
  warning: '#ffc14d',
  danger: '#ff6b78',
  cpu: '#8d98b0',
  interval: '#333d54',
  late: '#9c3a4c',
  jsHeap: '#6f66c9',
  minor: '#66728c',
  arena: '#2fa39a',
};

const SERIES = ['#5aa9ff', '#4fd6a0', '#ffa657', '#c792ff', '#f2e272', '#ff8fc7', '#58d8ea', '#b2dc6a'];

export function seriesColor(index: number): string {
  return SERIES[index % SERIES.length];
}

/** A shadow tree's important rules for its host outrank the page's, and `all` stops what the host would inherit. */
export function createStyleSheet(): CSSStyleSheet {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`
    :host { all: initial !important; display: contents !important; direction: ltr !important; }
    :host::before, :host::after { content: none !important; }
    * { box-sizing: border-box; }
    [hidden] { display: none !important; }

    .panel {
      position: fixed; z-index: 2147483647; display: flex; flex-direction: column;
      width: ${PANEL_WIDTH}px; max-height: calc(100% - 16px); contain: content;
      border-radius: 8px; background: #10141df0; box-shadow: 0 0 0 1px #ffffff24; color: ${COLORS.text};
      font: 11px/15px system-ui, sans-serif; font-variant-numeric: tabular-nums; white-space: nowrap;
      color-scheme: dark; text-size-adjust: 100%; -webkit-user-select: none; user-select: none; cursor: default;
    }
    [data-corner^='top'] { top: max(8px, env(safe-area-inset-top)); }
    [data-corner^='bottom'] { bottom: max(8px, env(safe-area-inset-bottom)); }
    [data-corner$='left'] { left: max(8px, env(safe-area-inset-left)); }
    [data-corner$='right'] { right: max(8px, env(safe-area-inset-right)); }

    header { display: flex; flex: none; align-items: center; padding: 0 2px 0 10px; }
    .headline { display: flex; flex: 1; gap: 10px; min-width: 0; overflow: hidden; }
    .figure { color: ${COLORS.muted}; }
    .figure > .value { color: ${COLORS.text}; }
    .headline .value { font-size: 12px; font-weight: 600; }
    button { all: unset; cursor: pointer; touch-action: manipulation; }
    .icon { display: grid; flex: none; place-items: center; width: 26px; height: 30px; border-radius: 6px; color: ${COLORS.muted}; }
    .icon:hover { color: ${COLORS.text}; }
    button:focus-visible { outline: 1px solid ${COLORS.text}; outline-offset: -3px; }
    .icon::before { content: ''; width: 10px; height: 10px; background: currentColor; }
    .pause::before { clip-path: path('M1 0h3v10H1zM6 0h3v10H6z'); }
    .pause[aria-pressed='true']::before { clip-path: path('M1 0l9 5-9 5z'); background: ${COLORS.warning}; }
    .collapse::before { clip-path: path('M0 7l5-5 5 5-1.4 1.4L5 4.8 1.4 8.4z'); }
    .collapse[aria-pressed='true']::before { rotate: 180deg; }
    .previous::before, .next::before { clip-path: path('M7 0L2 5l5 5 1.4-1.4L4.8 5l3.6-3.6z'); }
    .next::before { rotate: 180deg; }
    .close::before { clip-path: path('M1 0l4 4 4-4 1 1-4 4 4 4-1 1-4-4-4 4-1-1 4-4-4-4z'); }

    .body { overflow: hidden auto; overscroll-behavior: contain; scrollbar-width: thin; }
    section { width: ${PANEL_WIDTH}px; padding: 4px 10px 6px; border-top: 1px solid #ffffff14; }
    .frames { padding-top: 0; border-top: 0; }
    .row { position: relative; display: flex; gap: 8px; align-items: center; height: 15px; contain: size layout; }
    .name { flex: 1; min-width: 0; overflow: hidden; text-overflow: ellipsis; unicode-bidi: isolate; }
    .title { flex: 1; font-weight: 600; }
    .muted { color: ${COLORS.muted}; }
    canvas { display: block; width: ${CHART_WIDTH}px; margin-top: 2px; background: #ffffff0a; }

    .plot { position: relative; margin-bottom: 4px; }
    .plot canvas { margin: 0; }
    .axis { position: absolute; left: 0; padding: 0 3px; background: #10141db0; font-size: 10px; line-height: 12px; }
    .timing { gap: 0; height: 14px; }
    .cell { width: 38px; height: 14px; contain: strict; text-align: right; }
    .swatch { flex: none; width: 7px; height: 7px; margin-right: 5px; border-radius: 2px; }
    .counts { justify-content: space-between; margin-top: 2px; }

    .budget { height: 15px; margin-top: 2px; padding: 0 4px; gap: 3px; line-height: 13px; background: #ffffff0d; --bar: ${COLORS.good}; }
    .budget[data-level='warning'] { --bar: ${COLORS.warning}; }
    .budget[data-level='danger'] { --bar: ${COLORS.danger}; }
    .budget > span { position: relative; }
    .used, .peak { position: absolute; top: 0; bottom: 0; left: 0; }
    .used { background: var(--bar); opacity: 0.2; }
    .peak { border-right: 2px solid var(--bar); top: 11px; min-width: 2px; border-bottom: 1px solid var(--bar); }
    .heading { gap: 3px; padding-right: 4px; }
    .amount { width: 48px; display: flex; flex: none; justify-content: end; }
    .legend { display: grid; grid-template-columns: 1fr 1fr; gap: 0 14px; margin: 2px 0; }
    .legend .row { gap: 0; }

    .component { height: 15px; }
    .component:hover .name { text-decoration: underline; }
    .component-list { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 0 14px; }
    .picker { height: 22px; gap: 2px; }
    .picker .icon { height: 22px; }
    input {
      all: unset; width: 64px; height: 18px; border-radius: 4px; background: #ffffff14; text-align: center;
      cursor: text; -webkit-user-select: text; user-select: text;
    }
    input:focus { outline: 1px solid ${COLORS.muted}; }
    .group .name { color: ${seriesColor(0)}; }
    .field .name { flex: none; max-width: 45%; padding-left: 8px; color: ${COLORS.muted}; }
    .shown { flex: 1; min-width: 0; overflow: hidden; text-overflow: ellipsis; text-align: right; unicode-bidi: isolate; }
    .absence { overflow: hidden; text-overflow: ellipsis; }

    @media (pointer: coarse) {
      .icon { width: 30px; height: 40px; }
      .headline { gap: 7px; }
      .component { height: 24px; }
      .picker, .picker .icon { height: 32px; }
      /* A phone zooms the page in on a field with smaller text. */
      input { height: 26px; font-size: 16px; }
    }
    @media (max-height: 480px) and (min-width: ${2 * PANEL_WIDTH + 16}px) {
      .open:has(.budgets) { width: ${2 * PANEL_WIDTH}px; }
      .open:has(.budgets) .sections { columns: 2; column-gap: 0; }
      section { break-inside: avoid; }
    }

    .panel span[data-level='warning'] { color: ${COLORS.warning}; }
    .panel span[data-level='danger'] { color: ${COLORS.danger}; }
  `);
  return sheet;
}
