import { expect, it } from 'vitest';
import { createClient } from '../../src/client/index.js';
import { readSettings } from '../../src/runtime/settings/index.js';
import { runCli } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { call, KEY, useAssistant } from './setup.js';

const stack = useAssistant('openai', { worker: true });
const { script, results } = stack;
const synd = (...args) => runCli(args, { env: { SYND_HOME: stack.app.home } });
const draft = (body) => stack.app.client.createPost({ body });
const savedId = ({ toolResults }) => JSON.parse(toolResults[0]).id;

async function ending(events) {
  const all = [];
  for await (const event of events) all.push(event);
  return all.at(-1);
}

it("writes a draft in the model's name, from published posts alone, and fits its copy", async () => {
  await stack.app.publish({ body: 'Herons again, as every spring.' });
  await draft('An unfinished thought');
  script(
    { text: 'On it \x1b[2J', ...call('create_draft', { body: 'The swifts are back.' }) },
    (request) => call('set_wording', { id: savedId(request), network: 'mastodon', text: 'Swifts!' }),
    (request) => call('preview_copies', { id: savedId(request) }),
    'Drafted a note.',
  );
  const { code, stdout, stderr } = await synd('write', 'swifts');
  expect([code, stdout]).toEqual([0, expect.stringMatching(/2, by quill-1.*The swifts are back/s)]);
  expect(stderr).toMatch(/Writing the draft.*Drafted a note.*synd approve \S+ --revision 2/s);
  expect(stderr).not.toContain('\x1b');
  const system = stack.llm.requests[0].body.messages[0].content;
  expect(system).toContain('Herons again');
  expect(system).not.toContain('unfinished');
  expect(JSON.parse(results()[2]).copies).toMatchObject([{ network: 'mastodon', parts: [{ limit: 500 }] }]);
  const [post] = await stack.app.client.listDrafts();
  expect(post).toMatchObject({ wording: { mastodon: 'Swifts!' }, revisedBy: { type: 'model', name: 'quill-1' } });
});

it('changes only the draft that it was given, and cannot approve', async () => {
  const [{ id }, other] = [await draft('Well, so, it rained.'), await draft('Leave me')];
  script(
    call('read_post', { id: other.id }),
    call('revise_draft', { id: other.id, body: 'Changed' }),
    call('create_draft', { body: 'Extra' }),
    call('approve', { id }),
    call('revise_draft', { id, edits: [{ find: 'Well, so, it', replace: '$& It' }] }),
    'Tightened.',
  );
  const post = JSON.parse((await synd('assist', id.slice(0, 8), 'tighten', '--json')).stdout);
  expect(post).toMatchObject({ id, body: '$& It rained.', status: 'draft', revision: 2, reply: 'Tightened.' });
  expect(results().slice(1, 4).join()).toMatch(/only revise.*unknown tool.*unknown tool/s);
  expect((await stack.app.client.getPost(other.id)).revision).toBe(1);
});

it('never overwrites an edit that the model has not read', async () => {
  const { id } = await draft('First');
  const blind = call('revise_draft', { id, body: 'Blind' });
  script(
    async () => {
      await stack.app.client.revisePost(id, { body: 'The owner typed this' });
      return { toolCalls: [...call('read_post', { id }).toolCalls, ...blind.toolCalls] };
    },
    call('revise_draft', { id, edits: [{ find: 'typed', replace: 'wrote' }] }),
    'Done.',
  );
  expect((await ending(stack.app.client.assist(id, 'go'))).post).toMatchObject({
    body: 'The owner wrote this',
    revision: 3,
  });
  expect(results()[1]).toContain('tester changed the draft');
});

it('names what was saved when the provider fails midway, and never the key', async () => {
  script(call('create_draft', { body: 'Half done' }), { status: 401, error: `Bad key ${KEY}` });
  const { code, stdout, stderr } = await synd('write', 'anything', '--json');
  const { id, body, error } = JSON.parse(stdout);
  expect([code, body]).toEqual([1, 'Half done']);
  expect(error).toContain(`Check SYND_LLM_API_KEY. Revision 1 of draft ${id} was saved`);
  expect(stdout + stderr + stack.app.output.join()).not.toContain(KEY);
});

it('retries a busy provider, and keeps an answer that came without a tool call', async () => {
  script({ status: 503, headers: { 'retry-after': '0' } }, '# Swifts\n\nThey are back.');
  const { post } = await ending(stack.app.client.write('swifts'));
  expect(post).toMatchObject({ kind: 'long', title: 'Swifts', body: 'They are back.' });
  script('I would cut the second line.');
  expect(await ending(stack.app.client.assist(post.id, 'advise'))).toMatchObject({
    type: 'done',
    post: { revision: 1 },
    reply: 'I would cut the second line.',
  });
});

it('streams, and cancels the request when the caller leaves', async () => {
  script({ text: 'Let me think', hang: true });
  for await (const event of stack.app.client.write('slowly')) if (event.type === 'text') break;
  await eventually(() => expect(stack.llm.requests[0].cancelled).toBe(true));
});

it('asks no model for a read token, an empty brief, an approved post, or with no provider', async () => {
  const { client, url } = stack.app;
  const { token } = await client.createToken({ name: 'reader', scope: 'read' });
  await expect(ending(createClient({ url, token }).write('hello'))).rejects.toMatchObject({ status: 403 });
  await expect(ending(client.write(' '))).rejects.toMatchObject({ status: 400 });
  const { id } = await draft('Approved');
  await client.approve(id, { at: '2099-01-01T09:00' });
  await expect(ending(client.assist(id, 'edit'))).rejects.toMatchObject({ status: 409 });
  const env = { SYND_LLM_PROVIDER: '', SYND_LLM_URL: '', SYND_LLM_MODEL: '', SYND_LLM_API_KEY: '' };
  await stack.app.restart({ env, worker: false });
  expect(await synd('write', 'hello')).toMatchObject({ code: 1, stderr: expect.stringContaining('SYND_LLM_PROVIDER') });
  expect(stack.llm.requests).toEqual([]);
});

it.each([
  [{ SYND_LLM_PROVIDER: 'other' }, /one of ollama, openai, anthropic/],
  [{ SYND_LLM_PROVIDER: 'ollama' }, /needs SYND_LLM_MODEL/],
  [{ SYND_LLM_PROVIDER: 'anthropic', SYND_LLM_MODEL: 'm' }, /needs SYND_LLM_API_KEY/],
  [{ SYND_LLM_API_KEY: KEY }, /Set SYND_LLM_PROVIDER/],
  [{ SYND_LLM_OPTIONS: '{}' }, /Set SYND_LLM_PROVIDER/],
  [{ SYND_LLM_OPTIONS: '{num_ctx:1}' }, /must be a JSON object.*single quotes\.$/],
  [{ SYND_LLM_OPTIONS: '[]' }, /must be a JSON object/],
  [{ SYND_LLM_OPTIONS: '{"tools":[]}' }, /cannot set "tools"/],
  [{ SYND_LLM_OPTIONS: '{"num_ctx":"8k"}' }, /"num_ctx" in SYND_LLM_OPTIONS must be a whole number/],
  [{ SYND_LLM_PROVIDER: 'openai', SYND_LLM_MODEL: 'm', SYND_LLM_API_KEY: `${KEY} x` }, /accents in it\.$/],
  [{ SYND_LLM_PROVIDER: 'openai', SYND_LLM_URL: `http://localhost/?key=${KEY}` }, /no query in it\.$/],
])('refuses the settings %j', (env, message) => {
  expect(() => readSettings(env, {}, {})).toThrow(message);
});
