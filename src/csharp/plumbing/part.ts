/** One file of the C# that all of a project's repositories share. */
export interface PlumbingPart {
  readonly name: string;
  readonly usings: readonly string[];
  readonly code: string;
}
