import type { Element } from '../tree.js';

const LEVEL = '0123456789+-−=()';
const SHIFTED = { sup: '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾', sub: '₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎' };
/** These mean the same on the line: the ending of an ordinal, a trade mark, or the sign of a note. */
const SAME_ON_THE_LINE = /^(?:st|nd|rd|th|[®™©*†‡°]+|\[\d+\]|\s*)$/;
const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});

/** Raised or lowered text in characters of its own, or after `^` or `_`. Undefined if it needs brackets too. */
export function shifted(tag: 'sup' | 'sub', { children = [] }: Element): string | undefined {
  const [text = ''] = children;
  if (typeof text !== 'string' || children.length > 1) return undefined;
  if (tag === 'sup' && SAME_ON_THE_LINE.test(text)) return text;
  const characters = [...text];
  if (characters.every((sign) => LEVEL.includes(sign)))
    return characters.map((sign) => SHIFTED[tag].charAt(LEVEL.indexOf(sign))).join('');
  return characters.length === 1 ? `${tag === 'sup' ? '^' : '_'}${text}` : undefined;
}

/** A list item's number, in the style that the list's `type` names. */
export function numeral(number: number, type = '1'): string {
  if (!/^[ai]$/i.test(type) || number < 1 || number > 3999) return `${number}`;
  let text = '';
  let rest = number;
  if (type.toLowerCase() === 'a')
    for (; rest > 0; rest = Math.floor((rest - 1) / 26)) text = String.fromCharCode(97 + ((rest - 1) % 26)) + text;
  else for (const [letters, value] of ROMAN) for (; rest >= value; rest -= value) text += letters;
  return type === type.toUpperCase() ? text.toUpperCase() : text;
}

/** A formula as its TeX. One with commands or braces keeps its dollar signs, by which readers know TeX. */
export function formula(tex: string): string {
  return /[\\{}]/.test(tex) ? `$${tex.trim()}$` : tex.trim();
}
