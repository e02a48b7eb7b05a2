import { messageOf } from '../base/errors.js';
import { LoopError } from '../loop/index.js';
import type { Provider } from './provider.js';
import { clip } from './tool-results.js';

const TOO_LONG = /context[ _](length|size|window)|prompt is too long|input length/i;
const SIMPLER = 'Try a simpler request, or another model.';

/**
 * Words a failure as its cause and a next step. It may quote the error, since the clients keep the API key out of
 * theirs.
 */
export function explainFailure(error: unknown, provider: Provider): string {
  if (error instanceof LoopError && error.code === 'max_iterations')
    return `The model used all its turns and did not finish. ${SIMPLER}`;
  if (error instanceof LoopError && error.code === 'truncated')
    return `The answer hit the model's length limit in a tool call. ${raiseLengthLimit(provider)}`;
  return `${clip(messageOf(error).trim(), 600).replace(/\.$/, '')}. ${nextStepAfter(error, provider)}`;
}

export function raiseLengthLimit(provider: Provider): string {
  const limits = ['num_predict', 'max_tokens', 'max_completion_tokens', 'max_output_tokens'];
  const usual = { ollama: 'num_ctx', openai: 'max_completion_tokens', anthropic: 'max_tokens' }[provider.name];
  return raise(limits.find((name) => Number(provider.options[name]) > 0) ?? usual, provider);
}

function raise(option: string, { options }: Provider): string {
  const example = JSON.stringify({ [option]: 2 * Number(options[option]) || 32_768 });
  return `Ask for less, or raise the limit in SYND_LLM_OPTIONS, as in ${example}.`;
}

function nextStepAfter(error: unknown, provider: Provider): string {
  if (error instanceof LoopError) return SIMPLER;
  const { status = 0 } = error as { status?: number };
  const message = messageOf(error);
  const isOllama = provider.name === 'ollama';
  if (status === 401 || status === 403) return 'Check SYND_LLM_API_KEY.';
  if (status === 429) return 'Try again later.';
  if (TOO_LONG.test(message))
    return isOllama ? raise('num_ctx', provider) : 'Ask for less, or use a model with a longer context.';
  if (isOllama && /memory/i.test(message)) return 'Use a smaller model, or a lower num_ctx in SYND_LLM_OPTIONS.';
  if (status >= 500) return 'Try again later.';
  if (/reasoning_effort to 'none'/.test(message)) return 'Set SYND_LLM_OPTIONS to {"reasoning_effort":"none"}.';
  if (status === 400 || status === 422) {
    const given = Object.keys(provider.options).filter((name) => provider.options[name] !== undefined);
    const named = given.find((name) => message.includes(name));
    if (named) return `Change or remove ${named} in SYND_LLM_OPTIONS.`;
    if (message.includes('stream_options')) return 'Set SYND_LLM_OPTIONS to {"stream_options":null}.';
    if (message.includes('max_tokens')) return 'Set max_tokens in SYND_LLM_OPTIONS to a number that the model allows.';
    return 'Check that SYND_LLM_MODEL names a model that can call tools, and that it takes what is in SYND_LLM_OPTIONS.';
  }
  if (status >= 300) return 'Check SYND_LLM_URL, and that SYND_LLM_MODEL names a model there that can call tools.';
  if (/refused to answer|content filter/.test(message)) return 'Try other words, or another model.';
  return 'Check that the provider is up at SYND_LLM_URL, and try again.';
}
