export interface DiscoveryLink {
  readonly rel: string;
  readonly href: string;
}

/** All that strangers need to reach. The authorization endpoint sends the owner on to the review address. */
export const PUBLIC_PATHS = {
  metadata: '/.well-known/oauth-authorization-server',
  authorization: '/indieauth/authorize',
  token: '/indieauth/token',
  introspection: '/indieauth/introspect',
  revocation: '/indieauth/revoke',
  userinfo: '/indieauth/userinfo',
  micropub: '/micropub',
  webmention: '/webmention',
} as const;

/** For the head of the site's pages. Several apps read only the older links, and resolve no relative address. */
export function discoveryLinks(publicUrl: string | undefined): DiscoveryLink[] {
  if (!publicUrl) return [];
  return [
    { rel: 'micropub', href: publicUrl + PUBLIC_PATHS.micropub },
    { rel: 'webmention', href: publicUrl + PUBLIC_PATHS.webmention },
    { rel: 'indieauth-metadata', href: publicUrl + PUBLIC_PATHS.metadata },
    { rel: 'authorization_endpoint', href: publicUrl + PUBLIC_PATHS.authorization },
    { rel: 'token_endpoint', href: publicUrl + PUBLIC_PATHS.token },
  ];
}
