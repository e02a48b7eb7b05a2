import { Busboy } from '@fastify/busboy';
import { messageOf } from '../../base/errors.js';
import { invalid } from '../../posts/rules/text-fields.js';
import { FilePart, isRecord, type Values } from './values.js';

export type Body = { readonly form: Values } | { readonly json: Record<string, unknown> };
type Field = [name: string, value: string | FilePart];

const MAX_FIELDS = 1000;
const TOO_MANY = `The request has over ${MAX_FIELDS} fields. Send fewer.`;

export async function parseBody(contentType: string, bytes: Buffer): Promise<Body> {
  if (/^multipart\/form-data\b/i.test(contentType)) return { form: formOf(await readParts(contentType, bytes)) };
  if (/^application\/([\w.-]+\+)?json\b/i.test(contentType)) return { json: readJson(bytes) };
  if (/^application\/x-www-form-urlencoded\b/i.test(contentType) || bytes.length === 0)
    return { form: formOf([...new URLSearchParams(bytes.toString())]) };
  throw invalid('Micropub takes a form, a multipart form or JSON. Set the Content-Type header to one of them.');
}

function readJson(bytes: Buffer): Record<string, unknown> {
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    // The parser's own message quotes the body, which may hold a token.
    throw invalid('The request is not JSON in UTF-8. Correct it and send it again.');
  }
  if (isRecord(json)) return json;
  throw invalid('The JSON must be an object, with "type" and "properties" or with "action" and "url".');
}

/** Reads `name`, `name[]` and `name[0]` alike, and `content[html]` or `photo[0][alt]` as a field of an object. */
function formOf(fields: readonly Field[]): Values {
  if (fields.length > MAX_FIELDS) throw invalid(TOO_MANY);
  const form: Values = new Map();
  const objects = new Map<string, Record<string, unknown>>();
  for (const [key, value] of fields) {
    const [, name = key, index = '', inner] = /^([^[]+)(?:\[(\d*)\])?(?:\[(html|value|alt)\])?$/.exec(key) ?? [];
    const list = form.get(name) ?? [];
    form.set(name, list);
    if (!inner) {
      list.push(value);
      continue;
    }
    if (value instanceof FilePart) throw invalid(`A file cannot be sent as ${key}. Send it as ${name}[].`);
    let object = objects.get(`${name}[${index}`);
    if (!object || inner in object) {
      object = {};
      objects.set(`${name}[${index}`, object);
      list.push(object);
    }
    object[inner] = value;
  }
  return form;
}

async function readParts(contentType: string, bytes: Buffer): Promise<Field[]> {
  const parts: { key: string; text?: string; file?: string; chunks: Buffer[] }[] = [];
  await new Promise((resolve, reject) => {
    const limits = { fieldSize: bytes.length, parts: MAX_FIELDS };
    new Busboy({ headers: { 'content-type': contentType }, limits })
      .on('field', (key, text) => parts.push({ key, text, chunks: [] }))
      .on('file', (key, stream, file) => {
        const chunks: Buffer[] = [];
        parts.push({ key, file, chunks });
        stream.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
      })
      .on('partsLimit', () => reject(new Error(`it has over ${MAX_FIELDS} parts`)))
      .on('error', reject)
      .on('finish', () => resolve(undefined))
      .end(bytes);
  }).catch((error: unknown) => {
    throw invalid(`The multipart form cannot be read (${messageOf(error)}). Correct it and send it again.`);
  });
  return parts.flatMap(({ key = '', text, file, chunks }): Field[] => {
    if (text !== undefined) return [[key, text]];
    const data = Buffer.concat(chunks);
    // A browser sends an empty part for a file that was not chosen.
    return data.length > 0 ? [[key, new FilePart(file?.slice(0, 300) || 'The file', data)]] : [];
  });
}
