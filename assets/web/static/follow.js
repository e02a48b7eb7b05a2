import { fetchJson, fillRegions, showProblem } from './regions.js';

const url = document.querySelector('[data-follow]')?.dataset.follow;

async function follow(pauseMs) {
  try {
    const { regions, settled } = await fetchJson(url);
    fillRegions(regions);
    showProblem('');
    if (settled) return;
  } catch (error) {
    showProblem(error.message);
  }
  setTimeout(follow, pauseMs, Math.min(pauseMs * 1.1, 5000));
}

if (url) void follow(500);
