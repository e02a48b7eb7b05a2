import type { TLSConfig } from '@temporalio/client';
import { SettingError } from '../../base/errors.js';
import { parseAddress, type SettingValues } from './values.js';

export interface TemporalSettings {
  /** Undefined means the embedded server. */
  readonly address: string | undefined;
  readonly namespace: string;
  readonly apiKey: string | undefined;
  readonly tls: TLSConfig | boolean;
  readonly uiUrl: string | undefined;
  readonly binary: string | undefined;
}

export function temporalSettings(values: SettingValues): TemporalSettings {
  const address = values.text('TEMPORAL_ADDRESS');
  if (address !== undefined && !parseAddress(address))
    throw values.wrong('TEMPORAL_ADDRESS', 'a host and port such as localhost:7233');
  const namespace = values.text('TEMPORAL_NAMESPACE') ?? 'default';
  if (address === undefined && namespace !== 'default')
    throw values.wrong('TEMPORAL_NAMESPACE', 'unset unless TEMPORAL_ADDRESS is set');
  const apiKey = values.text('TEMPORAL_API_KEY');
  const tls = temporalTls(values) ?? apiKey !== undefined;
  return {
    address,
    namespace,
    apiKey: address && apiKey,
    tls: address !== undefined && tls,
    uiUrl: values.url('SYND_TEMPORAL_UI_URL', 'http://localhost:8233'),
    binary: values.text('SYND_TEMPORAL_BIN'),
  };
}

function temporalTls(values: SettingValues): TLSConfig | boolean | undefined {
  const pem = (name: string): Buffer | undefined => {
    const data = values.text(`TEMPORAL_TLS_${name}_DATA`);
    return values.file(`TEMPORAL_TLS_${name}_PATH`) ?? (data === undefined ? undefined : Buffer.from(data));
  };
  const [crt, key, serverRootCACertificate] = [pem('CLIENT_CERT'), pem('CLIENT_KEY'), pem('SERVER_CA_CERT')];
  const serverNameOverride = values.text('TEMPORAL_TLS_SERVER_NAME');
  const enabled = values.switch('TEMPORAL_TLS');
  if (!crt !== !key)
    throw new SettingError('TEMPORAL_TLS_CLIENT_CERT_PATH and TEMPORAL_TLS_CLIENT_KEY_PATH go together. Set both.');
  if (enabled === false || !(crt ?? serverRootCACertificate ?? serverNameOverride)) return enabled;
  return { clientCertPair: crt && key && { crt, key }, serverRootCACertificate, serverNameOverride };
}
