import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { sourceAliases } from '../../vite.config.js';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig(({ isSsrBuild }) => ({
  root: here('.'),
  resolve: { alias: sourceAliases },
  server: {
    // A page gets shared memory only with these two.
    headers: { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' },
  },
  build: {
    outDir: here('../../build/workers'),
    emptyOutDir: true,
    rolldownOptions: isSsrBuild ? { input: [here('node.ts'), here('node-worker.ts')] } : {},
  },
}));
