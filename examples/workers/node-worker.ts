import { workerData } from 'node:worker_threads';
import { runWorker, type WorkerDescriptor } from 'stillheap';
import { attract, type Shared } from './orbits.js';

runWorker(workerData as WorkerDescriptor<Shared>, attract);
