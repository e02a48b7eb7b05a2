import { toError } from './errors.js';
import { compileParameters, type Parameters } from './parameters.js';
import type { Tool, ToolCall, ToolDefinition } from './types.js';

export interface Toolbox {
  definitions: ToolDefinition[];
  /** Never rejects: whatever goes wrong is the answer. */
  answer(call: ToolCall): Promise<string>;
}

export async function openToolbox(tools: Record<string, Tool>, toolContext: unknown): Promise<Toolbox> {
  const ready = new Map<string, { tool: Tool; parameters: Parameters }>();
  for (const [name, tool] of Object.entries(tools)) {
    if (typeof tool?.execute !== 'function') throw new TypeError(`The tool "${name}" needs an execute function.`);
    try {
      ready.set(name, { tool, parameters: await compileParameters(tool.parameters) });
    } catch (cause) {
      throw new TypeError(`The tool "${name}" has unusable parameters: ${toError(cause).message}`, { cause });
    }
  }

  async function execute({ name, arguments: args }: ToolCall): Promise<unknown> {
    const found = ready.get(name);
    if (!found) throw new Error(`unknown tool "${name}". Available tools: ${[...ready.keys()].join(', ') || 'none'}.`);
    if (typeof args === 'string') throw new Error(`invalid arguments for "${name}": not a JSON object: ${args}`);
    const checked = await found.parameters.check(structuredClone(args));
    if ('problems' in checked) throw new Error(`invalid arguments for "${name}": ${checked.problems.join('; ')}`);
    return found.tool.execute(checked.value, toolContext);
  }

  return {
    definitions: [...ready].map(([name, { tool, parameters }]) => ({
      name,
      description: tool.description,
      parameters: parameters.schema,
    })),
    answer: (call) => execute(call).then(resultText, (error) => `Error: ${toError(error).message}`),
  };
}

function resultText(result: unknown): string {
  if (typeof result === 'string') return result;
  try {
    return JSON.stringify(result, plainValue) ?? 'Done.';
  } catch (error) {
    // The model must know that the tool did run, or it would repeat its effect.
    return `Error: the tool ran, but its result cannot be written as JSON: ${toError(error).message}`;
  }
}

function plainValue(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint' || value instanceof Error) return String(value);
  if (value instanceof Map) return Object.fromEntries(value);
  return value instanceof Set ? [...value] : value;
}
