// Module hooks that change the built code as it loads.
const SHORT_WAIT = {
  file: '/dist/runtime/context.js',
  from: /unknownOutcomeMs: [\d_]+/,
  to: 'unknownOutcomeMs: 10_000',
};

// Every send forgets the attempt before it, and takes a new key.
const NO_PROTECTION = {
  file: '/dist/platforms/delivery/send-and-remove.js',
  from: /key,\s+earlier: out\.sent,\s+attempt: out\.attempt,/,
  to: "key: Date.now() + '-' + key, earlier: out.sent, attempt: null,",
};

const patches = [SHORT_WAIT];

export function initialize({ unprotected }) {
  if (unprotected) patches.push(NO_PROTECTION);
}

export async function load(url, context, nextLoad) {
  const loaded = await nextLoad(url, context);
  const patch = patches.find(({ file }) => url.endsWith(file));
  if (!patch) return loaded;
  const source = Buffer.from(loaded.source).toString();
  if (!patch.from.test(source)) throw new Error(`${url} no longer holds ${patch.from}. Update chaos/patches.js.`);
  return { ...loaded, source: source.replace(patch.from, patch.to) };
}
