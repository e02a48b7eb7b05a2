import { minimatch } from 'minimatch';
import type { Fields } from '../../markdown/front-matter.js';

/** Front matter that a file gets from elsewhere. */
export interface Defaults {
  readonly from: string;
  readonly fields: Fields;
}

/** What the generator's settings say of one file. */
export interface Rules {
  /** The strongest first. */
  readonly defaults: readonly Defaults[];
  /** Why the generator made no page of it. */
  readonly hidden?: string;
  readonly warning?: string;
}

export type RulesReader = (name: string, fields: Fields) => Rules;

export const listOf = (value: unknown): unknown[] => [value ?? []].flat();

export const mapOf = (value: unknown): Record<string, unknown> =>
  value && typeof value === 'object' && !Array.isArray(value) ? (value as Record<string, unknown>) : {};

/** The folders that hold `name`, from the nearest to the root, which is ''. */
export function foldersAbove(name: string): string[] {
  const parts = name.split('/');
  return parts.map((_part, count) => parts.slice(0, count).join('/')).reverse();
}

/** Whether the glob names the file or a folder that holds it. */
export function covers(glob: string, name: string): boolean {
  const pattern = glob.replace(/^\.?\/|\/$/g, '');
  return [name, ...foldersAbove(name)].some((path) => minimatch(path, pattern, { dot: true, nonegate: true }));
}

/** Reads each of a site's files once, however many posts depend on it. */
export function once<T>(read: (key: string) => T): (key: string) => T {
  const known = new Map<string, T>();
  return (key) => {
    if (!known.has(key)) known.set(key, read(key));
    return known.get(key) as T;
  };
}
