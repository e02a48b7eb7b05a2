import { parentPort, workerData } from 'node:worker_threads';
import { type Body, renderBody } from './body.js';
import { picturesUnder } from './media.js';

const siteUrl: string = workerData;
const pictures = picturesUnder(siteUrl);

parentPort?.on('message', (bodies: Body[]) => {
  parentPort?.postMessage(bodies.map((body) => renderBody(body, siteUrl, pictures)));
});
