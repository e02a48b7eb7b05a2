/** Encrypted JSON values by name, shared by every process. */
export interface Vault {
  /** Undefined when absent, or when it was encrypted with another key. */
  get<T>(name: string): Promise<T | undefined>;
  set(name: string, value: unknown): Promise<void>;
  delete(name: string): Promise<void>;
}
