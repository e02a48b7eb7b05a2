import { fetchJson, fillRegions, showProblem } from './regions.js';

const form = document.getElementById('editor');
const frame = document.getElementById('site');
// A request to the assistant is no part of the post.
const serialise = () => new URLSearchParams([...new FormData(form)].filter(([name]) => name !== 'instruction'));
const loaded = String(serialise());
const isUnsaved = () => 'unsaved' in form.dataset || String(serialise()) !== loaded;
let timer;
let latest = 0;
let sitePage;
let submitting = false;

async function refresh() {
  const turn = ++latest;
  try {
    const headers = { 'x-csrf-token': form.elements._csrf.value };
    const { regions, site } = await fetchJson(form.dataset.preview, { method: 'POST', headers, body: serialise() });
    if (turn !== latest) return;
    fillRegions(regions);
    sitePage = site;
    drawSite();
    showProblem('');
    document.getElementById('refusal')?.remove();
    form.classList.remove('behind');
  } catch (error) {
    if (turn !== latest) return;
    if (!document.getElementById('refusal')?.textContent.includes(error.message)) showProblem(error.message);
    form.classList.add('behind');
    // The reason is also shown beside a time that cannot be read, since the top of the page may be out of sight.
    if (error.message.startsWith('The time')) fillRegions({ when: new Option(error.message).innerHTML });
  }
}

function drawSite() {
  const page = frame?.contentDocument;
  // Until it loads, the frame has this page's policy, which would refuse the theme's styles.
  if (!page?.body || page.URL === 'about:blank') return;
  if (sitePage) page.documentElement.innerHTML = sitePage;
  // The frame is a picture of the page: following a link would replace it.
  for (const link of page.links) link.addEventListener('click', (event) => event.preventDefault());
  page.body.style.minHeight = '0';
  frame.style.height = `${Math.ceil(page.documentElement.getBoundingClientRect().height)}px`;
}

function noteTyping() {
  document.getElementById('unsaved').hidden = !isUnsaved();
  document.getElementById('saved')?.remove();
  clearTimeout(timer);
  timer = setTimeout(refresh, 200);
}

if (document.getElementById('copies')) {
  frame?.addEventListener('load', drawSite);
  drawSite();
  form.addEventListener('input', noteTyping);
  if (isUnsaved()) noteTyping();
}
// While the form is locked its fields are disabled, so there is nothing to preview.
form.addEventListener('locked', () => clearTimeout(timer));
for (const type of ['submit', 'saved']) {
  form.addEventListener(type, () => {
    submitting = true;
  });
}
addEventListener('beforeunload', (event) => {
  if (!submitting && isUnsaved()) event.preventDefault();
  submitting = false;
});
