// The one line that the first step adds.
import stillheap from 'stillheap/vite';
import { defineConfig } from 'vite';

export default defineConfig({ plugins: [stillheap()] });
