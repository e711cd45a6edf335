import type { EnumType, Property, Table } from '../../schema/model';
import { docComment, identifier } from '../escaping';
import { FileScope } from '../file-scope';
import type { ProjectNames } from '../project-names';
import { type ClassScope, initialiser } from './initialisers';
import { type ModelMembers, objectMembers, type Tracking } from './model-members';
import { propertyType } from './property-types';

const docsAreOptional = '#pragma warning disable CS1591 // Members have the docs that the template gives them.\n';

function propertyDeclaration(property: Property, scope: ClassScope, tracking?: Tracking): string {
  const type = propertyType(property, scope.file);
  const name = property.property;
  const head = `${docComment(property.comment, '    ')}    public ${objectMembers.has(name) ? 'new ' : ''}${type} ${name}`;
  const initial = initialiser(property, scope);
  if (!tracking) return `${head} { get; set; }${initial && `${initial};`}\n`;
  const { valueField, flagField, isSetMethod } = tracking;
  return `${head}
    {
        get => ${valueField};
        set => (${valueField}, ${flagField}) = (value, true);
    }

    /// <summary>Until <see cref="${name}"/> is assigned, an insert leaves it to the database.</summary>
    public bool ${isSetMethod}() => ${flagField};

    private ${type} ${valueField}${initial};
    private bool ${flagField};
`;
}

/** C# tells a property from its own enum type, as in `Status Status { get; set; } = Status.Open`. */
function isNamedLikeItsEnum({ property, type, nullable }: Property): boolean {
  return type.value.kind === 'enum' && type.value.enum.className === property && !type.array && !nullable;
}

export function modelFile(table: Table, members: ModelMembers, names: ProjectNames): string {
  const file = new FileScope(names, names.modelNamespace);
  const harmless = new Set(table.columns.filter(isNamedLikeItsEnum).map(({ property }) => property));
  const scope: ClassScope = {
    file,
    hides: (name) => objectMembers.has(name) || (members.names.has(name) && !harmless.has(name)),
  };
  const properties = [
    ...table.columns.map((column) => propertyDeclaration(column, scope, members.tracked.get(column))),
    ...table.ignored.map((property) => propertyDeclaration(property, scope)),
  ];
  return file.file(
    `${docComment(table.comment, '')}public partial class ${table.className}\n{\n${properties.join('\n')}}\n`,
    docsAreOptional,
  );
}

export function enumFile(type: EnumType, names: ProjectNames): string {
  const members = type.members.map(
    (member) => `${docComment(member.comment, '    ')}    ${identifier(member.name)} = ${member.value},\n`,
  );
  const underlying = type.underlying === 'int' ? '' : ` : ${type.underlying}`;
  return new FileScope(names, names.modelNamespace).file(
    `${docComment(type.comment, '')}public enum ${type.className}${underlying}\n{\n${members.join('')}}\n`,
    docsAreOptional,
  );
}
