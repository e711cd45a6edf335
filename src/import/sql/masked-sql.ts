import { quoteText } from '../../schema/names/quoting';
import { isWritable } from '../declarations/template-names';

/**
 * SQL as PostgreSQL prints it, on one line and with a number in place of each quoted text: `"0" <> '1'::text`.
 * A pattern that matches in it can never be looking at the inside of a string or of a quoted name.
 */
export class MaskedSql {
  readonly text: string;
  private readonly hidden: string[] = [];

  constructor(sql: string) {
    this.text = this.mask(sql);
  }

  /** Equal texts get equal numbers. */
  mask(sql: string): string {
    return sql
      .replace(/'[^']*(?:''[^']*)*'|"[^"]*(?:""[^"]*)*"/g, (quoted) => {
        if (!this.hidden.includes(quoted)) this.hidden.push(quoted);
        return `${quoted[0]}${this.hidden.indexOf(quoted)}${quoted[0]}`;
      })
      .replace(/\s+/g, ' ')
      .replace(/(?<=[([]) /g, '')
      .trim();
  }

  /** What a masked string or name, or a bare name, stands for. */
  valueOf(token: string): string {
    const quote = token.charAt(0);
    if (quote !== "'" && quote !== '"') return token;
    return (this.hidden[Number(token.slice(1, -1))] ?? '').slice(1, -1).replaceAll(quote + quote, quote);
  }

  unmask(masked: string): string {
    return masked.replace(/(['"])(\d+)\1/g, (token, quote: string, index: string) => {
      const original = this.hidden[Number(index)] ?? token;
      return quote === "'" && !isWritable(original) ? quoteText(this.valueOf(token)) : original;
    });
  }
}

export function onOneLine(expression: string): string {
  const sql = new MaskedSql(expression);
  return sql.unmask(sql.text);
}

/** A pattern for a bare or a masked name. PostgreSQL prints its keywords in capitals. */
export const namePattern = '[a-z_][a-z\\d_]*|"\\d+"';
