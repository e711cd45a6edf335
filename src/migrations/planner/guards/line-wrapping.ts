// Breaks a guard's long lines, whose length depends on the names in them.

const longestLine = 120;
const quotedOrNot = /\b[eE]'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"|./gs;
const clauseStart = /^(FROM|(LEFT )?JOIN|WHERE|GROUP|HAVING|UNION|AND|OR|CASE|WHEN|USING|SELECT|LOOP|RAISE|\|\|) /;

/** The space that is best to break at: outside quotes, in few parentheses, before a clause or after a comma. */
function bestBreak(text: string, room: number): number | undefined {
  let [depth, best, lowest] = [0, -1, Number.POSITIVE_INFINITY];
  for (const { 0: token, index } of text.matchAll(quotedOrNot)) {
    if (token === '(' || token === '[') depth++;
    if (token === ')' || token === ']') depth--;
    if (token !== ' ') continue;
    if (index > room) return best < 0 ? index : best;
    const isNatural = /[,;]/.test(text.charAt(index - 1)) || clauseStart.test(text.slice(index + 1));
    const cost = depth * 15 + (isNatural && !text.endsWith('LEFT', index) ? 0 : 70) + (room - index);
    if (cost <= lowest) [best, lowest] = [index, cost];
  }
  return best < 0 ? undefined : best;
}

/** A tab at the start of `line` stands for one `indent`. */
export function wrapLine(line: string, indent: string): string[] {
  let rest = line.replace(/^\t+/, '');
  const level = line.length - rest.length;
  const lines: string[] = [];
  for (;;) {
    const margin = indent.repeat(level + Math.min(lines.length, 1));
    const room = longestLine - margin.replaceAll('\t', '    ').length;
    const at = rest.length > room && !rest.startsWith('--') ? bestBreak(rest, room) : undefined;
    lines.push(margin + rest.slice(0, at));
    if (at === undefined) return lines;
    rest = rest.slice(at + 1);
  }
}
