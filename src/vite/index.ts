// The entry point `stillheap/vite`.
export { stillheap as default, type PluginOptions } from './plugin.js';
