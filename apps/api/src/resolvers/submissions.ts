import { newSubmission, rerunOf } from '@rholab/archive';
import type { RunSummary } from '@rholab/archive';
import { InputError, Source, toProblem } from '@rholab/core';
import { GraphQLJSON } from 'graphql-scalars';
import { Arg, Ctx, ID, Mutation, Resolver } from 'type-graphql';
import type { Context } from '../context';
import { Run } from '../types/run';

@Resolver()
export class SubmissionResolver {
  @Mutation(() => Run, {
    description: 'Checks a problem and queues it. A refused one is an error, and is not stored.',
  })
  async submitRun(
    @Arg('problem', () => GraphQLJSON, {
      description: 'A problem, or the YAML or JSON text of one.',
    })
    input: unknown,
    @Ctx() { archive, queue, checker }: Context,
  ): Promise<RunSummary> {
    const source = typeof input === 'string' ? new Source(input) : undefined;
    try {
      const problem = toProblem(source ? source.read() : input);
      const submission = newSubmission(problem, { source: source?.text ?? null });
      await queue.submit(submission, await checker.plan(problem));
      return await archive.find(submission.id);
    } catch (error) {
      throw source && error instanceof InputError ? source.locate(error) : error;
    }
  }

  @Mutation(() => Run, {
    description: 'Queues a run again, with its method, options and seed. Returns the new run.',
  })
  async rerun(
    @Arg('id', () => ID) id: string,
    @Ctx() { archive, queue, submissions }: Context,
  ): Promise<RunSummary> {
    const original = await archive.find(id);
    const submission = rerunOf(await submissions.load(original.id), original);
    await queue.submit(submission, original);
    return archive.find(submission.id);
  }

  @Mutation(() => Run, {
    description: 'Stops a queued or running run. One that has ended stays as it is.',
  })
  async cancelRun(
    @Arg('id', () => ID) prefix: string,
    @Ctx() { archive, queue }: Context,
  ): Promise<RunSummary> {
    const { id } = await archive.find(prefix);
    await queue.cancel(id);
    return archive.find(id);
  }
}
