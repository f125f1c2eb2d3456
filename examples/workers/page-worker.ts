import { runWorker, type WorkerDescriptor } from 'stillheap';
import { attract, type Shared } from './orbits.js';

onmessage = ({ data }: MessageEvent<WorkerDescriptor<Shared>>): void => runWorker(data, attract);
