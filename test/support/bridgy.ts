/** A response as Bridgy renders it. `uid` is its name for the author, and `type` a property such as `like-of`. */
export const bridgyPage = ({ target, name, uid, profile, type = 'in-reply-to', text = '' }) => `<!DOCTYPE html>
<meta http-equiv="refresh" content="0;url=${profile}/1">
<article class="h-entry">
  <span class="p-uid">${uid}_1</span>
  <span class="p-author h-card">
    <data class="p-uid" value="${uid}"></data>
    <a class="p-name u-url" href="${profile}">${name}</a>
  </span>
  <a class="u-url" href="${profile}/1"></a>
  <div class="e-content p-name">${text}</div>
  <a class="u-${type}" href="${target}"></a>
</article>`;
