import { invalid } from '../../posts/rules/text-fields.js';
import type { Body } from './body.js';
import { isRecord, listOf, textOf, type Values, valuesOf } from './values.js';

export interface Update {
  readonly replace: Values;
  readonly add: Values;
  /** Values to take out of a property. */
  readonly remove: Values;
  /** Properties to take out whole. */
  readonly drop: readonly string[];
}

export type Command =
  | { readonly action: 'create'; readonly values: Values }
  | { readonly action: 'update'; readonly url: string; readonly update: Update }
  | { readonly action: 'delete' | 'undelete'; readonly url: string };

const fieldsOf = (body: Body): Values => ('form' in body ? body.form : valuesOf(body.json));

export function tokensIn(body: Body): string[] {
  return (fieldsOf(body).get('access_token') ?? []).map((token) => textOf(token)).filter(Boolean);
}

export function commandOf(body: Body): Command {
  const fields = fieldsOf(body);
  const first = (name: string): string => textOf(fields.get(name)?.[0]);
  const action = first('action') || first('mp-action') || 'create';
  if (action === 'create') {
    if (!['', 'entry', 'h-entry'].includes(first('form' in body ? 'h' : 'type')))
      throw invalid('synd publishes entries only. Send the post as an h-entry.');
    return { action, values: 'form' in body ? new Map([...fields].filter(isProperty)) : propertiesIn(body.json) };
  }
  if (action !== 'update' && action !== 'delete' && action !== 'undelete')
    throw invalid('The action is not known. Use update, delete or undelete, or none for a new post.');
  const url = first('url');
  if (!url) throw invalid(`The ${action} names no post. Send its address as "url".`);
  if (action !== 'update') return { action, url };
  if ('form' in body) throw invalid('An update cannot be a form. Send it as JSON.');
  return { action, url, update: updateIn(body.json) };
}

const isProperty = ([name]: [string, unknown]): boolean => name !== 'h' && name !== 'action';

function propertiesIn(json: Record<string, unknown>): Values {
  if (!isRecord(json.properties)) throw invalid('The post has no properties. Send them as an object in "properties".');
  // Some apps put commands beside the properties.
  const commands = [...valuesOf(json)].filter(([name]) => name.startsWith('mp-'));
  return new Map([...commands, ...valuesOf(json.properties)]);
}

function updateIn(json: Record<string, unknown>): Update {
  if (json.replace == null && json.add == null && json.delete == null)
    throw invalid('The update changes nothing. Send "replace", "add" or "delete".');
  function operation(name: string): Values {
    const given = json[name] ?? {};
    if (isRecord(given) && Object.values(given).every(Array.isArray)) return valuesOf(given);
    throw invalid(`"${name}" must be an object of lists, such as {"category": ["news"]}. Correct it.`);
  }
  const [replace, add] = [operation('replace'), operation('add')];
  if (!Array.isArray(json.delete)) return { replace, add, remove: operation('delete'), drop: [] };
  const drop = listOf(json.delete).filter((name) => typeof name === 'string');
  if (drop.length < json.delete.length) throw invalid('A list in "delete" must hold names of properties. Correct it.');
  return { replace, add, remove: new Map(), drop };
}
