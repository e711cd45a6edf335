// `<Class>.Builders.cs`: a model's `Insert()`, `Update()` and `Delete()`.
import { displayName } from '../../schema/model';
import { type Diagnostic, warning } from '../../syntax/diagnostic';
import { FileScope } from '../file-scope';
import type { ModelMembers } from '../models/model-members';
import type { Entity, ProjectNames } from '../project-names';

const summaries = {
  Insert: 'Starts an INSERT of this row.',
  Update: 'Starts an UPDATE of the row with this key.',
  Delete: 'Starts a DELETE of the row with this key.',
};

type Verb = keyof typeof summaries;

const shortcut = 'InsertAsync';

export function lostShortcut({ table }: Entity, members: ModelMembers): Diagnostic | undefined {
  if (!members.names.has(shortcut)) return undefined;
  const clash = [...table.columns, ...table.ignored].find(({ property }) => property === shortcut) ?? table;
  return warning(
    clash.span,
    `The name \`${shortcut}\` is taken, so the class of \`${displayName(table)}\` gets no static method of that name.`,
    'Call `Insert()` instead, or choose another name and keep the SQL one with `col [..]` or `table [..]`.',
  );
}

/** The model's other half: beside the repositories, because it needs Npgsql and the model files do not. */
export function buildersFile({ table, repository }: Entity, members: ModelMembers, names: ProjectNames): string {
  const scope = new FileScope(names, names.modelNamespace);
  const model = table.className;
  const map = `${scope.repository(repository, members.names.has(repository))}.Table`;
  const starter = (verb: Verb, modifier: string, parameter: string, row: string): string => {
    const builder = scope.generic(names.plumbingNamespace, `${verb}Builder`, model);
    return `    /// <summary>${summaries[verb]}</summary>
    public ${modifier}${builder} ${verb}(${parameter}) => new(${map}, ${row});
`;
  };

  // Where a property has the name, C# still finds an extension method when it is called.
  const verbs: Verb[] = table.primaryKey ? ['Insert', 'Update', 'Delete'] : ['Insert'];
  const methods = verbs.filter((verb) => !members.names.has(verb)).map((verb) => starter(verb, '', '', 'this'));
  const extensions = verbs
    .filter((verb) => members.names.has(verb))
    .map((verb) => starter(verb, 'static ', `this ${model} entity`, 'entity'));

  if (!members.names.has(shortcut)) {
    const connection = scope.library('System.Data.Common', 'DbConnection');
    const cancellation = scope.library('System.Threading', 'CancellationToken');
    methods.push(`    /// <summary>Inserts a row as the repository's Create does.</summary>
    public static ${scope.generic('System.Threading.Tasks', 'Task', 'bool')} ${shortcut}(
        ${model} entity, ${connection} connection, ${cancellation} cancellationToken = default) =>
        entity.Insert().WithConnection(connection).ExecuteAsync(cancellationToken);
`);
  }

  const extensionClass = `
/// <summary>Builders whose names are taken within their class.</summary>
public static partial class ${names.extensionClass}
{
${extensions.join('\n')}}
`;
  return scope.file(
    `public partial class ${model}\n{\n${methods.join('\n')}}\n${extensions.length > 0 ? extensionClass : ''}`,
  );
}
