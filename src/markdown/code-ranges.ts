import MarkdownIt from 'markdown-it';

/** From the first character to the one after the last. */
export type Range = readonly [start: number, end: number];

// It takes the parser to tell indented code from the indented lines of a list. Its rules for blocks are enough.
const blocks = new MarkdownIt().disable(['inline', 'table', 'reference']);

/** Where a source has code, in order. This is for changing a file's text before it becomes a body. */
export function codeRanges(source: string): Range[] {
  const codeLines = new Set<number>();
  for (const { type, map } of blocks.parse(source, {})) {
    if (map && (type === 'fence' || type === 'code_block')) for (let at = map[0]; at < map[1]; at++) codeLines.add(at);
  }
  const ranges: Range[] = [];
  let start = 0;
  for (const [index, line] of source.split(/(?<=\n|\r(?!\n))/).entries()) {
    if (codeLines.has(index)) ranges.push([start, start + line.length]);
    else if (line.includes('`')) for (const [from, to] of spansIn(line)) ranges.push([start + from, start + to]);
    start += line.length;
  }
  return ranges;
}

/** A run of backticks is closed by the next run of the same length. */
function* spansIn(line: string): Generator<Range> {
  const runs = Array.from(line.matchAll(/`+/g), ({ 0: run, index }) => ({ start: index, length: run.length, end: 0 }));
  const nextEnd = new Map<number, number>();
  for (const run of runs.toReversed()) {
    run.end = nextEnd.get(run.length) ?? 0;
    nextEnd.set(run.length, run.start + run.length);
  }
  let done = 0;
  for (const { start, end } of runs) {
    if (start < done || end === 0 || line[start - 1] === '\\') continue;
    yield [start, end];
    done = end;
  }
}

/** Applies `change` to the text between code samples, and `changeCode` to them. */
export function outsideCode(
  source: string,
  change: (text: string) => string,
  changeCode = (code: string): string => code,
): string {
  let result = '';
  let done = 0;
  for (const [start, end] of codeRanges(source)) {
    result += change(source.slice(done, start)) + changeCode(source.slice(start, end));
    done = end;
  }
  return result + change(source.slice(done));
}
