// Writes EnumLabels, which maps a project's native enums to their labels and back.
import type { EnumType } from '../../schema/model';
import { identifier, stringLiteral } from '../escaping';
import { FileScope } from '../file-scope';
import { objectMembers } from '../models/model-members';
import type { ProjectNames } from '../project-names';

export function labelParser(type: EnumType): string {
  return `Parse${type.className}`;
}

/** `siblings` are the other types of the plumbing, which C# finds before an enum of the same name. */
export function enumLabelsFile(enums: readonly EnumType[], siblings: readonly string[], names: ProjectNames): string {
  const scope = new FileScope(names, names.plumbingNamespace);
  const nearer = new Set([...siblings, ...objectMembers, 'Find', 'ToLabel', ...enums.map(labelParser)]);
  const nameOf = ({ className }: EnumType): string => scope.model(className, nearer.has(className));
  const outOfRange = scope.library('System', 'ArgumentOutOfRangeException');
  const invalidCast = scope.library('System', 'InvalidCastException');

  const conversions = enums.map((type) => {
    const name = nameOf(type);
    const pairs = type.members.map((member) => [`${name}.${identifier(member.name)}`, stringLiteral(member.label)]);
    return `
    public static string ToLabel(${name} value) => value switch
    {
${pairs.map(([member, label]) => `        ${member} => ${label},\n`).join('')}\
        _ => throw new ${outOfRange}(nameof(value), value, "Not a member of ${type.className}."),
    };

    public static ${name} ${labelParser(type)}(string label) => label switch
    {
${pairs.map(([member, label]) => `        ${label} => ${member},\n`).join('')}\
        _ => throw new ${invalidCast}($"${type.className} has no member for the stored label '{label}'."),
    };
`;
  });

  return scope.file(`/// <summary>The labels of the native enums.</summary>
internal static class EnumLabels
{
    public static string? Find(object value) => value switch
    {
${enums.map((type) => `        ${nameOf(type)} member => ToLabel(member),\n`).join('')}\
        _ => null,
    };
${conversions.join('')}}
`);
}
