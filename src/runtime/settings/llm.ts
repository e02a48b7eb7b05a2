import { type LlmSettings, PROVIDERS } from '../../assistant/provider.js';
import { SettingError } from '../../base/errors.js';
import { isRecord } from '../../loop/json.js';
import type { SettingValues } from './values.js';

const OPTIONS = 'SYND_LLM_OPTIONS';
const SET_BY_SYND = ['model', 'messages', 'input', 'system', 'tools', 'stream'];
const COUNTS = ['num_ctx', 'max_tokens', 'max_completion_tokens', 'max_output_tokens'];

export function llmSettings(values: SettingValues): LlmSettings | undefined {
  const provider = values.oneOf('SYND_LLM_PROVIDER', PROVIDERS);
  // Some services take their key in the query, and a wrong value is otherwise quoted.
  if (values.text('SYND_LLM_URL')?.includes('?'))
    throw values.wrong('SYND_LLM_URL', 'an address with no query in it', { secret: true });
  const url = values.url('SYND_LLM_URL', 'http://localhost:11434');
  const model = values.text('SYND_LLM_MODEL');
  const apiKey = values.text('SYND_LLM_API_KEY');
  const options = readOptions(values);
  if (!provider) {
    if (!url && !model && !apiKey && !options) return undefined;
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
  return { provider, url, model, apiKey, options: options ?? {} };
}

/** No error quotes a value, since a gateway may take a key among its options. */
function readOptions(values: SettingValues): Record<string, unknown> | undefined {
  const text = values.text(OPTIONS);
  if (text === undefined) return undefined;
  let options: unknown;
  try {
    options = JSON.parse(text);
  } catch {}
  if (!isRecord(options))
    throw values.wrong(OPTIONS, 'a JSON object such as {"num_ctx": 32768}. In a shell, put it in single quotes', {
      secret: true,
    });
  for (const [name, value] of Object.entries(options)) {
    if (SET_BY_SYND.includes(name))
      throw new SettingError(`${OPTIONS} cannot set "${name}", which synd sets itself. Remove it.`);
    if (COUNTS.includes(name) && value !== null && !(Number.isInteger(value) && Number(value) > 0))
      throw new SettingError(`"${name}" in ${OPTIONS} must be a whole number above 0, without quotes.`);
  }
  return options;
}
