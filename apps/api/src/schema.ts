import type { GraphQLSchema } from 'graphql';
import { buildSchemaSync } from 'type-graphql';
import type { PubSub } from 'type-graphql';
import { CatalogueResolver } from './resolvers/catalogue';
import { CurationResolver } from './resolvers/curation';
import { ExampleResolver } from './resolvers/examples';
import { ParameterSetResolver } from './resolvers/parameter-sets';
import { ProgressResolver } from './resolvers/progress';
import { RankingResolver } from './resolvers/rankings';
import { RunResolver } from './resolvers/runs';
import { StudyResolver } from './resolvers/studies';
import { SubmissionResolver } from './resolvers/submissions';
import { WorkerResolver } from './resolvers/workers';

export function createSchema(): GraphQLSchema {
  return buildSchemaSync({
    resolvers: [
      CatalogueResolver,
      CurationResolver,
      ExampleResolver,
      ParameterSetResolver,
      ProgressResolver,
      RankingResolver,
      RunResolver,
      StudyResolver,
      SubmissionResolver,
      WorkerResolver,
    ],
    // TypeGraphQL asks for one, but each subscription here follows the database by itself.
    pubSub: {} as PubSub,
  });
}
