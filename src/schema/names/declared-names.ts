// From the names in a template to names that both PostgreSQL and C# accept.
import type { Span } from '../../syntax/source';
import type { Reference, Text } from '../../syntax/tree';
import type { Attributes } from '../attributes/attributes';
import { readText } from '../attributes/bracket-values';
import type { FormerName, QualifiedName } from '../model';
import { type Resolution, shown } from '../resolution';
import { type Naming, pascalCase, styledName } from './casing';
import { fitsName, longestName } from './object-names';
import { schemaNameFault } from './reserved-schemas';

/** Keeps a class's file name within every file system's 255 bytes. */
const longestIdentifier = 200;

function checkSqlName(name: string, span: Span, resolution: Resolution): string {
  if (!fitsName(name)) {
    const message = `The SQL name ${shown(name)} is ${Buffer.byteLength(name)} bytes long, and PostgreSQL would cut it to ${longestName}.`;
    resolution.refuse(span, message, 'Shorten it.');
  } else if (name === '' || /[\p{Cc}\u2028\u2029]/u.test(name)) {
    resolution.refuse(
      span,
      'A SQL name cannot be empty or hold a control character.',
      'Write the name in plain characters.',
    );
  }
  return name;
}

export function exactName(value: Text | undefined, resolution: Resolution): string | undefined {
  const name = value && readText(value, resolution);
  return value && name !== undefined ? checkSqlName(name, value.span, resolution) : undefined;
}

export function sqlName(written: Text, exact: Text | undefined, resolution: Resolution, naming?: Naming): string {
  return exactName(exact, resolution) ?? checkSqlName(styledName(written.text, naming), written.span, resolution);
}

function isIdentifier(name: string): boolean {
  return /^(?!_+$)[\p{L}_][\p{L}\p{Nd}\p{Mn}\p{Mc}_]*$/u.test(name) && !/[\ud800-\udfff]/.test(name);
}

export function checkIdentifier(identifier: string, written: Text, resolution: Resolution): string {
  if (!isIdentifier(identifier)) {
    const hint = 'Use letters and digits that C# allows; `col [..]` and `table [..]` set any other SQL name.';
    resolution.refuse(written.span, `${shown(written)} cannot be a name in C#.`, hint);
  } else if (identifier.length * 3 > longestIdentifier && Buffer.byteLength(identifier) > longestIdentifier) {
    resolution.refuse(written.span, `This name is longer than ${longestIdentifier} bytes.`, 'Shorten it.');
  }
  return identifier;
}

export function className(written: Text, attributes: Attributes, resolution: Resolution): string {
  const given = attributes.get('class')?.value;
  if (!given) return checkIdentifier(pascalCase(written.text), written, resolution);
  const name = (readText(given, resolution) ?? pascalCase(written.text)).normalize('NFC');
  return checkedClassName(name, given, resolution);
}

/** A class name that the user has chosen. */
export function checkedClassName(name: string, given: Text, resolution: Resolution): string {
  if (/^(__|[a-z]+$)/.test(name)) {
    resolution.refuse(
      given.span,
      `C# keeps type names such as ${shown(name)} for itself.`,
      `Write ${shown(pascalCase(name))}.`,
    );
  }
  return checkIdentifier(name, given, resolution);
}

/** `exactKeyword` is the attribute that sets the name exactly. */
export function qualifiedName(
  written: Reference,
  attributes: Attributes,
  exactKeyword: string,
  resolution: Resolution,
  naming?: Naming,
): QualifiedName {
  const exactSchema = attributes.get('schema')?.value;
  const schemaText = exactSchema ?? written.schema;
  const schema = schemaText ? sqlName(schemaText, exactSchema, resolution) : resolution.options.defaultSchema;
  const fault = schemaNameFault(schema);
  if (fault) resolution.refuse((schemaText ?? written).span, fault, 'Choose another schema.');
  return { schema, name: sqlName(written.name, attributes.get(exactKeyword)?.value, resolution, naming) };
}

export function formerName(attributes: Attributes, resolution: Resolution, naming?: Naming): FormerName | undefined {
  const value = attributes.get('was')?.value;
  const written = value && readText(value, resolution);
  if (value && written === '')
    return resolution.refuse(value.span, 'These brackets are empty.', 'Put the old name in them.');
  if (!value || !written) return undefined;
  if (!naming) return { written, span: value.span };
  return { written, styled: written.replace(/[^.]+$/, (name) => styledName(name, naming)), span: value.span };
}
