export { mountOverlay, type Overlay, type OverlayOptions } from './overlay.js';
