import { PUBLIC_PATHS } from '../discovery.js';
import { SUPPORTED_SCOPES } from './scopes.js';

export const issuerOf = (publicUrl: string): string => `${publicUrl}/`;

export function metadataOf(publicUrl: string): object {
  return {
    issuer: issuerOf(publicUrl),
    authorization_endpoint: publicUrl + PUBLIC_PATHS.authorization,
    token_endpoint: publicUrl + PUBLIC_PATHS.token,
    token_endpoint_auth_methods_supported: ['none'],
    introspection_endpoint: publicUrl + PUBLIC_PATHS.introspection,
    introspection_endpoint_auth_methods_supported: ['Bearer'],
    revocation_endpoint: publicUrl + PUBLIC_PATHS.revocation,
    revocation_endpoint_auth_methods_supported: ['none'],
    userinfo_endpoint: publicUrl + PUBLIC_PATHS.userinfo,
    scopes_supported: SUPPORTED_SCOPES,
    response_types_supported: ['code'],
    grant_types_supported: ['authorization_code', 'refresh_token'],
    code_challenge_methods_supported: ['S256'],
    authorization_response_iss_parameter_supported: true,
  };
}
