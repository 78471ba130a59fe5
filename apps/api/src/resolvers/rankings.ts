import type { ListedStudy } from '@rholab/archive';
import { studiesOf } from '@rholab/service';
import type { Definition } from '@rholab/service';
import { GraphQLJSON } from 'graphql-scalars';
import { Arg, Ctx, Field, Float, ID, Int, ObjectType, Query, Resolver } from 'type-graphql';
import type { Context } from '../context';
import { about, maybe } from '../types/fields';
import { Study } from '../types/study';

/** The benchmarks that are searched. */
const NEWEST = 50;

@ObjectType(about("One method's line of a ranking."))
class Standing {
  @Field(() => String, about('The id of the method.'))
  method!: string;

  @Field(() => String, about('The method, with any option that was held fixed.'))
  label!: string;

  @Field(() => Int, maybe('1 for the quickest to meet the tolerance; null if it never does.'))
  rank?: number | null;

  @Field(
    () => Float,
    maybe('The time of its cheapest run that meets the tolerance, or else of its best.'),
  )
  seconds?: number | null;

  @Field(() => Float, maybe("That run's error."))
  error?: number | null;

  @Field(() => Float, maybe("That run's count of operator applications."))
  applications?: number | null;

  @Field(() => GraphQLJSON, about("That run's settings."))
  settings!: unknown;

  @Field(() => ID, maybe("That run's id."))
  run?: string | null;

  @Field(() => Float, maybe('The observed order of convergence.'))
  order?: number | null;
}

@ObjectType(about('The methods on one problem, by their time to a tolerance.'))
class Ranking {
  @Field(() => String, about('The title of the problem.'))
  problem!: string;

  @Field(() => String, about('The id of its model.'))
  model!: string;

  @Field(() => Study, about('The benchmark that measured it.'))
  study!: ListedStudy;

  @Field(() => [Standing], about('The quickest first.'))
  standings!: Standing[];
}

interface Findings {
  readonly ranking?: Standing[];
  readonly problems?: Record<string, Findings>;
}

@Resolver()
export class RankingResolver {
  @Query(
    () => [Ranking],
    about(`The newest ranking of each problem, among the last ${NEWEST} benchmarks.`),
  )
  async rankings(
    @Arg('model', () => String, maybe('Only those of this model.'))
    model: string | null | undefined,
    @Ctx() { service, details }: Context,
  ): Promise<Ranking[]> {
    const studies = await service.listStudies({ kind: 'benchmark', status: 'SUCCEEDED' }, NEWEST);
    const stored = await Promise.all(studies.map(({ id }) => details.load(id)));
    const newest = new Map<string, Ranking>();
    studies.forEach((study, k) => {
      const { findings } = JSON.parse(stored[k].report ?? '{}') as { findings?: Findings };
      const definition = stored[k].definition as Definition;
      const names = 'benchmarks' in definition ? Object.keys(definition.benchmarks) : [];
      studiesOf(definition).forEach(({ problem }, p) => {
        const standings = (findings?.problems?.[names[p]] ?? findings)?.ranking;
        const title = problem?.title ?? names[p] ?? study.title ?? study.id;
        if (Array.isArray(standings) && !newest.has(title))
          newest.set(title, { problem: title, model: problem?.model, study, standings });
      });
    });
    return [...newest.values()].filter((ranking) => !model || ranking.model === model);
  }
}
