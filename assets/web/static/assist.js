const [form, ask, stop, progress, words] = ['editor', 'ask', 'stop', 'progress', 'words'].map((id) =>
  document.getElementById(id),
);
const DOING = {
  revise_draft: 'Revising the draft…',
  set_wording: 'Wording a copy…',
  preview_copies: 'Checking that the copies fit…',
};
let plainly = false;

ask.addEventListener('click', async (event) => {
  if (plainly) return;
  event.preventDefault();
  if (!form.elements.instruction.value.trim()) {
    progress.textContent = 'Say what to change first.';
    return form.elements.instruction.focus();
  }
  const stopping = new AbortController();
  stop.onclick = () => stopping.abort();
  const body = new URLSearchParams(new FormData(form));
  const unlock = lock();
  progress.textContent = 'Waiting for the model…';
  words.textContent = '';
  try {
    const headers = { accept: 'application/json, application/x-ndjson' };
    const { signal } = stopping;
    const response = await fetch(ask.formAction, { method: 'POST', headers, body, signal, redirect: 'manual' });
    if (response.ok) return await follow(response, signal);
    // Nothing was saved. Sending it again as a plain form brings the refusal back as a page that keeps the owner's
    // text.
    unlock();
    plainly = true;
    ask.click();
  } catch {
    unlock();
    progress.textContent = stopping.signal.aborted
      ? 'Stopped.'
      : 'The server stopped answering. Your text is still here, and History shows what was saved.';
  }
});

async function follow(response, signal) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  let resultUrl;
  let hasSaved = false;
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      const lines = (rest + read.value).split('\n');
      rest = lines.pop();
      for (const event of lines.filter(Boolean).map((line) => JSON.parse(line))) {
        if (event.type === 'done') return leaveFor(event.url);
        if (event.type === 'started') [resultUrl, form.elements.revision.value] = [event.url, event.revision];
        if (event.type === 'saved') hasSaved = true;
        if (event.type === 'text') words.append(event.text);
        if (event.type === 'tool') {
          progress.textContent = DOING[event.name] ?? 'Reading your posts…';
          words.textContent = '';
        }
      }
    }
  } catch (error) {
    if (signal.aborted && hasSaved) return leaveFor(resultUrl);
    throw error;
  }
  throw new Error('The answer was cut short.');
}

function leaveFor(url) {
  // The typing is saved by now, so there is nothing to warn of.
  form.dispatchEvent(new Event('saved'));
  location.assign(url);
}

/** The page is loaded anew at the end, which would lose whatever was typed meanwhile. */
function lock() {
  const controls = [...form.elements].filter((control) => !control.disabled && control !== stop);
  const setLocked = (locked) => {
    for (const control of controls) control[control.matches('textarea') ? 'readOnly' : 'disabled'] = locked;
    ask.hidden = locked;
    stop.hidden = !locked;
    (locked ? stop : ask).focus();
  };
  form.dispatchEvent(new Event('locked'));
  setLocked(true);
  return () => {
    setLocked(false);
    form.dispatchEvent(new Event('input'));
  };
}
