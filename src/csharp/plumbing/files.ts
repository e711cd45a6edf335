import type { Schema } from '../../schema/model';
import type { CSharpOptions, ProjectNames } from '../project-names';
import { bulkWrites } from './bulk-writes';
import { columnMap } from './column-map';
import { enumLabelsFile } from './enum-labels';
import { jsonColumns } from './json-columns';
import type { PlumbingPart } from './part';
import { pgText } from './pg-text';
import { pgValue } from './pg-value';
import { rowBuilder } from './row-builder';
import { rowWrites } from './row-writes';
import { sqlFilter } from './sql-filter';
import { sqlRunner } from './sql-runner';
import { statementBuilders } from './statement-builders';
import { tableMap } from './table-map';
import { textCopy } from './text-copy';

function partFile({ usings, code }: PlumbingPart, { plumbingNamespace }: ProjectNames): string {
  return `#nullable enable

namespace ${plumbingNamespace};

// Written like this, no class or namespace of the application can hide a library's.
${usings.map((namespace) => `using global::${namespace};\n`).join('')}
${code}`;
}

/** The bodies by file stem. Each stem has a dot, so that it is no class's. */
export function plumbingFiles(schema: Schema, options: CSharpOptions, names: ProjectNames): Map<string, string> {
  if (names.entities.length === 0) return new Map();
  const nativeEnums = schema.enums.filter((type) => type.stored === 'native');
  const hasJson = names.entities.some(({ table }) => table.columns.some(({ type }) => type.value.kind === 'json'));
  const parts = [
    sqlRunner,
    rowWrites,
    bulkWrites,
    textCopy,
    tableMap,
    columnMap,
    pgValue,
    pgText,
    sqlFilter({ hasNativeEnums: nativeEnums.length > 0 }),
    ...(hasJson ? [jsonColumns] : []),
    ...(options.builders ? [rowBuilder, statementBuilders] : []),
  ];
  const files = new Map(parts.map((part) => [`Plumbing.${part.name}`, partFile(part, names)]));
  if (nativeEnums.length > 0) {
    const siblings = [...parts.map(({ name }) => name), 'EnumLabels'];
    files.set('Plumbing.EnumLabels', enumLabelsFile(nativeEnums, siblings, names));
  }
  return files;
}
