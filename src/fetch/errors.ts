type FetchFault =
  | 'bad_url'
  | 'not_public'
  | 'unknown_host'
  | 'unreachable'
  | 'too_many_redirects'
  | 'too_large'
  | 'timed_out'
  | 'error_status'
  | 'wrong_type';

export class FetchError extends Error {
  override readonly name = 'FetchError';

  constructor(
    readonly code: FetchFault,
    message: string,
  ) {
    super(message);
  }

  /** Trying again cannot help. A name may be unknown only because this machine is offline. */
  get permanent(): boolean {
    return !['unknown_host', 'unreachable', 'timed_out', 'error_status'].includes(this.code);
  }
}
