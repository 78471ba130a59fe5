// What Rholab can do. All of it comes from the declarations.
import { describeKeys, formatCitation, optionsOf } from '@rholab/core';
import type { Citation } from '@rholab/core';
import { REGISTRY } from '@rholab/registry';
import { citePaper } from '@rholab/service';
import { Arg, Ctx, ID, Query, Resolver } from 'type-graphql';
import type { Context, Examples } from '../context';
import { Model, Paper } from '../types/catalogue';
import type { Method } from '../types/catalogue';
import { about, maybe } from '../types/fields';

let known: { models: Model[]; papers: Paper[] } | undefined;

/** Whether a reference names a paper's first author and its year. */
const refersTo = (reference: string | undefined, { authors, year }: Citation): boolean =>
  [authors[0].split(' ').at(-1) ?? '', String(year)].every((part) => reference?.includes(part));

function describeRegistry(examples: Examples): { models: Model[]; papers: Paper[] } {
  const papers = new Map<string, Paper>();
  const paperOf = (citation: Citation): Paper => {
    const paper = papers.get(citation.key) ?? {
      ...citation,
      citation: formatCitation(citation),
      bibtex: citePaper(citation),
      methods: [],
      reproductions: examples
        .list()
        .filter(({ published }) => refersTo(published?.source, citation)),
    };
    papers.set(citation.key, paper);
    return paper;
  };
  const models = REGISTRY.map(({ model, methods }) => ({
    ...model,
    equations: Object.entries(model.equations ?? {}).map(([name, tex]) => ({ name, tex })),
    parameters: describeKeys(model.parameters),
    methods: methods.map((declared) => {
      const method: Method = {
        ...declared,
        model: model.id,
        backends: declared.gpu ? ['cpu', 'gpu'] : ['cpu'],
        citations: declared.citations.map(formatCitation),
        papers: declared.citations.map(paperOf),
        options: describeKeys(optionsOf(declared)),
      };
      for (const paper of method.papers) paper.methods.push(method);
      return method;
    }),
  }));
  return { models, papers: [...papers.values()].sort((a, b) => a.year - b.year) };
}

@Resolver()
export class CatalogueResolver {
  @Query(() => [Model], about('Every model, with its methods.'))
  models(@Ctx() { examples }: Context): Model[] {
    return (known ??= describeRegistry(examples)).models;
  }

  @Query(() => Model, maybe('One model.'))
  model(
    @Arg('id', () => ID, about('Its id.')) id: string,
    @Ctx() context: Context,
  ): Model | undefined {
    return this.models(context).find((model) => model.id === id);
  }

  @Query(() => [Paper], about('Every paper that a method cites, oldest first.'))
  papers(@Ctx() { examples }: Context): Paper[] {
    return (known ??= describeRegistry(examples)).papers;
  }
}
