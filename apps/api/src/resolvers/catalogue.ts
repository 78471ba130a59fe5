import { describeKeys, formatCitation, optionsOf } from '@rholab/core';
import { REGISTRY } from '@rholab/registry';
import { Query, Resolver } from 'type-graphql';
import { Model } from '../types/catalogue';

@Resolver()
export class CatalogueResolver {
  @Query(() => [Model], { description: 'Every model, with its methods.' })
  models(): Model[] {
    return REGISTRY.map(({ model, methods }) => ({
      ...model,
      parameters: describeKeys(model.parameters),
      methods: methods.map((method) => ({
        ...method,
        citations: method.citations.map(formatCitation),
        options: describeKeys(optionsOf(method)),
      })),
    }));
  }
}
