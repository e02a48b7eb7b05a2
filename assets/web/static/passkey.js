// Drives the form marked data-passkey: "enroll" makes a passkey, and "login" uses one.
const form = document.querySelector('[data-passkey]');
const button = form.querySelector('button');
const problem = document.querySelector('[data-passkey-problem]');
const { passkey: ceremony, origin, next, draft } = form.dataset;

const EXPLANATIONS = {
  NotAllowedError: 'No passkey was used: the request was cancelled, timed out or found none on this device. Try again.',
  InvalidStateError:
    'This device has a passkey for synd already. Sign in with it, or open this link on another device.',
  SecurityError: 'Passkeys do not work at this address. Set SYND_REVIEW_URL to an https address with a host name.',
  TypeError: 'The server did not answer. Check that it is running, and try again.',
};

function report(message) {
  problem.hidden = false;
  problem.textContent = message;
}

async function post(path, body) {
  const response = await fetch(path, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(answer.error ?? `The server answered ${response.status}. Try again.`);
  return answer;
}

async function enroll() {
  const applicant = Object.fromEntries(new FormData(form));
  const optionsJSON = await post('/enroll/options', applicant);
  const credential = await SimpleWebAuthnBrowser.startRegistration({ optionsJSON });
  return post('/enroll', { ...applicant, credential });
}

async function login() {
  const optionsJSON = await post('/login/options', {});
  const credential = await SimpleWebAuthnBrowser.startAuthentication({ optionsJSON });
  return post('/login', { credential, draft });
}

function goOn({ csrfToken }) {
  const held = document.querySelector('[data-held-form]');
  if (!held) return location.replace(next);
  held.querySelector('[name=_csrf]').value = csrfToken;
  // A field named "submit" would hide the method.
  HTMLFormElement.prototype.submit.call(held);
}

form.addEventListener('submit', async (event) => {
  event.preventDefault();
  button.disabled = true;
  problem.hidden = true;
  try {
    goOn(await (ceremony === 'enroll' ? enroll() : login()));
  } catch (error) {
    report(EXPLANATIONS[error.name] ?? error.message);
    button.disabled = false;
    button.focus();
  }
});

// Only the browser knows its origin for sure: a proxy may rewrite the Host header.
if (location.origin !== origin) {
  const elsewhere = document.querySelector('[data-passkey-elsewhere]');
  elsewhere.querySelector('a').href = origin + (next === '/' ? location.pathname + location.search : next);
  elsewhere.hidden = false;
  form.hidden = true;
} else if (!window.PublicKeyCredential) {
  report(
    window.isSecureContext
      ? 'This browser has no passkeys. If the page opened inside another app, open it in your usual browser.'
      : EXPLANATIONS.SecurityError,
  );
} else {
  button.disabled = false;
}
