import { useOwnZone } from './zone.js';

const drawn = new Map();

/**
 * Puts server-rendered HTML into elements by id. Unchanged ones are left alone, so that focus stays and screen readers
 * do not repeat them.
 */
export function fillRegions(regions) {
  for (const [id, html] of Object.entries(regions)) {
    const element = document.getElementById(id);
    if (element && (drawn.get(id) ?? element.innerHTML) !== html) {
      element.innerHTML = html;
      useOwnZone(element);
    }
    drawn.set(id, html);
  }
}

export function showProblem(text) {
  const problem = document.getElementById('problem');
  if (problem.textContent !== text) problem.textContent = text;
  problem.hidden = !text;
}

/** Throws an error that is fit to show. */
export async function fetchJson(url, options = {}) {
  const response = await fetch(url, {
    ...options,
    headers: { accept: 'application/json', ...options.headers },
    redirect: 'manual',
    signal: AbortSignal.timeout(20_000),
  }).catch(() => {
    throw new Error('The server is not answering, so this page may be out of date.');
  });
  if (response.type === 'opaqueredirect') throw new Error('You were signed out. Sign in again in another tab.');
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(answer.error ?? `The server answered ${response.status}. Try again.`);
  return answer;
}
