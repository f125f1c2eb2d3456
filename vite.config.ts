import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** The demo, the examples and the tests import the package by name and get its source. */
export const sourceAliases = [
  { find: /^stillheap$/, replacement: fromRoot('src/index.ts') },
  { find: /^stillheap\/(\w+)$/, replacement: fromRoot('src/$1/index.ts') },
];

export default defineConfig({
  root: fromRoot('demo'),
  base: './',
  resolve: { alias: sourceAliases },
  build: {
    outDir: fromRoot('build/site'),
    emptyOutDir: true,
    chunkSizeWarningLimit: 800,
    rolldownOptions: {
      output: {
        // The compressor moves a function that has one caller into that caller, where it is a new closure on each call.
        minify: { compress: false, mangle: true },
        // With these in files of their own, a profile of the built demo shows whose time and garbage is whose.
        codeSplitting: {
          groups: [
            { name: 'pixi', test: /node_modules[\\/]pixi\.js/ },
            { name: 'profiler', test: /src[\\/]profiler[\\/]timing[\\/]profiler/ },
            { name: 'overlay', test: /src[\\/]overlay/ },
          ],
        },
      },
    },
  },
});
