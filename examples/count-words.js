// Usage: node examples/count-words.js PROVIDER MODEL [URL]
// A key, where the provider needs one, comes from SYND_LLM_API_KEY.
import { anthropicClient, ollamaClient, openaiClient, stream, withRetry } from 'synd/loop';

const clients = { ollama: ollamaClient, openai: openaiClient, anthropic: anthropicClient };
const [provider, model, url] = process.argv.slice(2);
if (!Object.hasOwn(clients, provider) || !model) {
  console.error('Usage: node examples/count-words.js ollama|openai|anthropic MODEL [URL]');
  process.exit(2);
}

const events = stream({
  client: withRetry(clients[provider]({ url, apiKey: process.env.SYND_LLM_API_KEY })),
  request: {
    model,
    messages: [{ role: 'user', content: 'Write one line about spring, in exactly seven words. Check the count.' }],
  },
  tools: {
    count_words: {
      description: 'Count the words in a text',
      parameters: { type: 'object', properties: { text: { type: 'string' } }, required: ['text'] },
      execute: ({ text }) => text.split(/\s+/).filter(Boolean).length,
    },
  },
});

for await (const event of events) {
  if (event.type === 'token') process.stdout.write(event.text);
  if (event.type === 'toolUse') console.error(`[${event.name} ${JSON.stringify(event.args)}]`);
  if (event.type === 'done') process.stdout.write('\n');
  if (event.type === 'error') {
    console.error(event.error.message);
    process.exitCode = 1;
  }
}
