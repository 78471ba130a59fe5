// The entry of a thread that helps with large kernels.
import { parentPort } from 'node:worker_threads';
import { joinTeam } from '@rholab/numerics';

parentPort?.on('message', joinTeam);
