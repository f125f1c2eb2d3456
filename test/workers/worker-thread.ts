import { runWorker } from 'stillheap';
import { system } from './worker-system.js';

export const start = ({ descriptor, thread }) => runWorker(descriptor, (slice) => system(slice, thread));
