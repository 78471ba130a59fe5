// What may stand at each place of a document, by its JSON Schema.
import type { Path } from '@rholab/core';
import { isMap, Places } from '@rholab/formats/places';
import type { Schema } from '@rholab/formats/places';
import type { Schemas } from '../../worker/protocol';

export interface Key {
  readonly name: string;
  readonly description: string;
  readonly required: boolean;
}

export class Shape {
  private constructor(
    private readonly places: Places,
    private readonly choices: readonly Schema[],
    /** Keys that have a schema of their own, as `parameters` has. */
    private readonly grafts: Record<string, Shape> = {},
  ) {}

  static of(schema: Schema, grafts?: Record<string, Shape>): Shape {
    const places = new Places(schema);
    return new Shape(places, places.choices(schema), grafts);
  }

  /** The schema of a problem depends on its model and method. */
  static ofProblem(
    { problem, models }: Schemas,
    { model, method }: Record<string, unknown>,
  ): Shape {
    const own = <T>(map: Record<string, T>, key: unknown): T | undefined =>
      Object.hasOwn(map, String(key)) ? map[String(key)] : undefined;
    const { parameters = {}, options = {} } = own(models, model) ?? {};
    const ofAny = Object.values(options).flatMap(({ properties = {} }) =>
      Object.entries(properties),
    );
    return Shape.of(problem, {
      model: Shape.of({ enum: Object.keys(models) }),
      method: Shape.of({ enum: ['auto', ...Object.keys(options)] }),
      parameters: Shape.of(parameters),
      options: Shape.of(
        own(options, method) ?? { type: 'object', properties: Object.fromEntries(ofAny) },
      ),
    });
  }

  inside(step: string | number): Shape {
    if (Object.hasOwn(this.grafts, step)) return this.grafts[step];
    return new Shape(this.places, this.places.inside(this.choices, step));
  }

  at(path: Path): Shape {
    return path.reduce<Shape>((shape, step) => shape.inside(step), this);
  }

  /** Leaves out the alternatives that a map's tags, such as `kind`, rule out. */
  given(value: unknown): Shape {
    if (!isMap(value)) return this;
    const fits = ({ properties = {} }: Schema): boolean =>
      Object.entries(properties).every(
        ([key, schema]) =>
          !isMap(schema) ||
          !('const' in schema) ||
          [undefined, schema.const].includes(value[key] as never),
      );
    return new Shape(this.places, this.choices.filter(fits), this.grafts);
  }

  get keys(): Key[] {
    const all = this.choices.flatMap(({ properties = {}, required = [] }) =>
      Object.entries(properties).map(([name, schema]) => ({
        name,
        description: (schema as Schema).description ?? '',
        required: required.includes(name),
      })),
    );
    return all.filter(
      ({ name }, k) => name !== '$schema' && all.findIndex((other) => other.name === name) === k,
    );
  }

  /** The words that may stand here. */
  get words(): string[] {
    const values = this.choices.flatMap(
      (choice): unknown[] =>
        choice.enum ?? (choice.type === 'boolean' ? [true, false] : [choice.const ?? []].flat()),
    );
    return [...new Set(values.map(String))];
  }

  /** Whether nothing but its words may. */
  get isClosed(): boolean {
    return (
      this.choices.length > 0 &&
      this.choices.every((choice) => choice.enum ?? choice.const ?? choice.type === 'boolean')
    );
  }

  get isText(): boolean {
    return this.choices.length > 0 && this.choices.every(({ type }) => type === 'string');
  }

  /** Whether the user names its keys. */
  get isOpen(): boolean {
    return this.choices.some(({ additionalProperties }) => isMap(additionalProperties));
  }

  /** A value to start from. */
  blank(depth = 0): unknown {
    const [first = {}] = this.choices;
    if (first.type === 'boolean') return !first.default;
    if (first.default !== undefined) return first.default;
    if (first.type === 'array') return depth < 2 ? [this.inside(0).blank(depth + 1)] : [];
    if (first.type === 'object')
      return Object.fromEntries(
        (first.required ?? []).map((key) => [key, this.inside(key).blank(depth + 1)]),
      );
    return first.const ?? first.enum?.[0] ?? '';
  }
}
