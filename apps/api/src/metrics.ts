import type { Service } from '@rholab/service';
import { log } from '@rholab/service';
import type { RequestHandler } from 'express';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';

const ROUTES = ['graphql', 'download', 'export', 'import', 'healthz', 'metrics'];

/** `record` times and logs each request, and `report` answers Prometheus. */
export function createMetrics(service: Service): {
  record: RequestHandler;
  report: RequestHandler;
} {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const requests = new Histogram({
    name: 'rholab_http_request_duration_seconds',
    help: 'The time to answer a request.',
    labelNames: ['route', 'status'],
    registers,
  });
  const runs = new Gauge({
    name: 'rholab_runs',
    help: 'Runs in the archive.',
    labelNames: ['status'],
    registers,
  });
  const workers = new Gauge({ name: 'rholab_workers', help: 'Workers that are alive.', registers });
  return {
    record({ method, path }, response, next) {
      const stop = requests.startTimer();
      const route = ROUTES.find((name) => name === path.split('/')[1]) ?? 'page';
      response.once('finish', () => {
        const status = response.statusCode;
        const seconds = stop({ route, status });
        const isDenied = [401, 403].includes(status);
        log(isDenied ? 'info' : 'debug', 'request', { method, route, status, seconds });
      });
      next();
    },
    async report(_request, response) {
      for (const [status, count] of Object.entries(await service.archive.census()))
        runs.set({ status }, count);
      workers.set(await service.workers());
      response.type(registry.contentType).send(await registry.metrics());
    },
  };
}
