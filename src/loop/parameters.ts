import type { Ajv, Options } from 'ajv';
import type { JsonSchema, Tool, ZodSchema } from './types.js';

type Checked = { value: unknown } | { problems: string[] };

export interface Parameters {
  schema: JsonSchema;
  check(args: unknown): Promise<Checked>;
}

const AJV_OPTIONS: Options = { allErrors: true, strict: false, validateFormats: false, ownProperties: true };
/**
 * The schema checkers are shared because they are slow to compile. Each tool has its own validator, since Ajv never
 * frees what it compiles.
 */
const schemaCheckers = new Map<unknown, Pick<Ajv, 'validateSchema'>>();

export function compileParameters(parameters: Tool['parameters'] = { type: 'object' }): Promise<Parameters> {
  // The JSON Schema that zod writes has `~standard` too, but no `parse`.
  const isZod = '~standard' in parameters && 'parse' in parameters;
  return isZod ? fromZod(parameters as unknown as ZodSchema) : fromJsonSchema(parameters as JsonSchema);
}

async function fromZod(parameters: ZodSchema): Promise<Parameters> {
  if (!('_zod' in parameters)) throw new Error('use zod 4 or newer, or JSON Schema');
  const { toJSONSchema } = await import('zod');
  const { $schema: _, ...schema } = toJSONSchema(parameters as unknown as import('zod').ZodType, {
    io: 'input',
    unrepresentable: 'any',
  });
  return {
    schema,
    async check(args: unknown): Promise<Checked> {
      const result = await parameters['~standard'].validate(args);
      if (!result.issues) return { value: result.value };
      return {
        problems: result.issues.map(({ path = [], message }) => {
          const keys = path.map((part) => String(typeof part === 'object' ? part.key : part));
          return `${keys.join('.') || 'arguments'}: ${message}`;
        }),
      };
    },
  };
}

async function fromJsonSchema(schema: JsonSchema): Promise<Parameters> {
  const { $schema, ...rules } = schema;
  const Dialect = /draft-0\d/.test(String($schema))
    ? (await import('ajv')).Ajv
    : (await import('ajv/dist/2020.js')).Ajv2020;
  const checker = schemaCheckers.get(Dialect) ?? new Dialect(AJV_OPTIONS);
  schemaCheckers.set(Dialect, checker);
  checker.validateSchema(rules, true);
  const validate = new Dialect({ ...AJV_OPTIONS, validateSchema: false }).compile(rules);
  return {
    schema,
    async check(args: unknown): Promise<Checked> {
      if (validate(args)) return { value: args };
      return {
        problems: (validate.errors ?? []).map(({ instancePath, message, params }) => {
          const detail = params.additionalProperty ?? params.allowedValues?.join(', ');
          const path = instancePath.slice(1).replaceAll('/', '.') || 'arguments';
          return `${path}: ${message}${detail ? ` (${detail})` : ''}`;
        }),
      };
    },
  };
}
