// The routes that move whole files: results, and crates.
import { parse } from 'node:path';
import { InputError } from '@rholab/core';
import { CRATE_LIMITS, requireWriter } from '@rholab/service';
import type { Service } from '@rholab/service';
import { fromStored, runDocument, studyDocument } from '@rholab/service/documents';
import { rendererFor } from '@rholab/service/render';
import type { Content } from '@rholab/service/render';
import express from 'express';
import type { Response, Router } from 'express';
import { orNull } from './context';

const MOST_IDS = 10_000;

export function fileRoutes(serviceOf: (response: Response) => Service): Router {
  const router = express.Router();
  const send = (response: Response, name: string, content: Content): void =>
    void response
      .attachment(name)
      .set('Content-Security-Policy', 'sandbox')
      .send(Buffer.from(content));

  router.get('/download/:file', async ({ params: { file } }, response) => {
    const [service, render, { name, ext }] = [serviceOf(response), rendererFor(file), parse(file)];
    const { kind, id } = (await orNull(service.identify(name))) ?? {};
    if (kind === 'run' && id) {
      const { run, result } = await service.readRun(id);
      if (result) return send(response, id + ext, await render(runDocument(run, result)));
    } else if (id) {
      const study = await service.readStudy(id);
      const result = study.summary && fromStored(study.summary);
      if (result)
        return send(response, id + ext, await render(studyDocument(study, result), result.figure));
    }
    response.status(404).json({ errors: [{ message: 'There is no result of that id.' }] });
  });

  // A list of ids that is too long for an address goes in a body.
  router.all('/export', express.json({ limit: 40 * MOST_IDS }), async (request, response) => {
    const { id } = { ...request.query, ...(request.body as object | undefined) };
    const ids: unknown[] = [id ?? []].flat();
    if (ids.length === 0 || ids.length > MOST_IDS || !ids.every((each) => typeof each === 'string'))
      throw new InputError(`Name 1 to ${MOST_IDS} runs or studies: /export?id=ID&id=ID`);
    send(response, 'rholab.crate.zip', await serviceOf(response).exportCrate(ids));
  });

  router.post(
    '/import',
    (_request, response, next) => (requireWriter(serviceOf(response).principal), next()),
    express.raw({ type: 'application/zip', limit: CRATE_LIMITS.bytes, inflate: false }),
    async ({ body }, response) => {
      if (!(body instanceof Uint8Array))
        throw new InputError('Send the crate as the body, with the type application/zip.');
      response.json(await serviceOf(response).importCrate(body));
    },
  );
  return router;
}
