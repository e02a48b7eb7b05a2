// The open protocols by which other sites and apps reach synd: `micropub/` to post, `indieauth/` to sign in, and
// `webmention/` to tell of links. `feedback/` stores and moderates what comes back, from Webmentions and networks
// alike. The HTTP routes are in `src/web`.
