export const WAS_PRIVATE = 'This post was private where it came from. Approving it makes it public.';
