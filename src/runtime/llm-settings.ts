import { type LlmSettings, PROVIDERS } from '../assistant/provider.js';
import { SettingError } from '../posts/errors.js';
import type { SettingValues } from './setting-values.js';

export function llmSettings(values: SettingValues): LlmSettings | undefined {
  const provider = values.oneOf('SYND_LLM_PROVIDER', PROVIDERS);
  // Some services take their key in the query, and a wrong value is otherwise quoted.
  if (values.text('SYND_LLM_URL')?.includes('?'))
    throw values.wrong('SYND_LLM_URL', 'an address with no query in it', { secret: true });
  const url = values.url('SYND_LLM_URL', 'http://localhost:11434');
  const model = values.text('SYND_LLM_MODEL');
  const apiKey = values.text('SYND_LLM_API_KEY');
  if (!provider) {
    if (!url && !model && !apiKey) return undefined;
    throw new SettingError(`Set SYND_LLM_PROVIDER to one of ${PROVIDERS.join(', ')}, or set no SYND_LLM_ setting.`);
  }
  if (!model) throw new SettingError('SYND_LLM_PROVIDER needs SYND_LLM_MODEL. Set it to a model that can call tools.');
  if (!/^\P{Cc}{1,200}$/u.test(model)) throw values.wrong('SYND_LLM_MODEL', "a model's name");
  if (apiKey && !/^[!-~]+$/.test(apiKey))
    throw values.wrong('SYND_LLM_API_KEY', 'a key with no spaces or accents in it', { secret: true });
  if (!apiKey && !url && provider !== 'ollama')
    throw new SettingError(
      `${provider} needs SYND_LLM_API_KEY. Set it, or set SYND_LLM_URL to a server that needs none.`,
    );
  return { provider, url, model, apiKey };
}
