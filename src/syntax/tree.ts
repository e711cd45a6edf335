import type { Span } from './source';

/** A word, or the trimmed text between brackets. */
export interface Text {
  readonly text: string;
  readonly span: Span;
}

export interface Reference {
  readonly schema?: Text;
  readonly name: Text;
  readonly span: Span;
}

export interface TypeNode extends Reference {
  /** What stands between `<` and `>`. */
  readonly argument?: Text;
  /** How many `[]` follow. */
  readonly rank: number;
  readonly optional: boolean;
}

/** Such as `pk`, `df [0]` or `fk user(id)`. The grammar takes any keyword; the resolver knows where each belongs. */
export interface Attribute {
  /** In lower case. `df sql` and `fill sql` are one keyword each, and a bracket on its own is `length`. */
  readonly keyword: string;
  readonly word: Text;
  readonly value?: Text;
  readonly target?: Reference;
  /** The target's columns, or those of `include`. */
  readonly columns?: readonly Text[];
  readonly span: Span;
}

interface Node {
  readonly attributes: readonly Attribute[];
  readonly doc?: string;
  readonly span: Span;
}

export interface ColumnNode extends Node {
  readonly kind: 'column';
  readonly name: Text;
  readonly type: TypeNode;
}

/** One entry between the parentheses of a table-level `pk`, `uq`, `fk` or `ix`. */
export interface PartNode {
  readonly subject: Text;
  readonly isExpression: boolean;
  readonly attributes: readonly Attribute[];
}

/** A table-level `pk`, `uq`, `fk`, `ix` or `ck`; `attributes` are what follows it. */
export interface ConstraintNode extends Node {
  readonly kind: 'constraint';
  readonly head: Attribute;
  readonly parts: readonly PartNode[];
}

export interface TableNode extends Node {
  readonly kind: 'table';
  readonly name: Reference;
  readonly members: readonly (ColumnNode | ConstraintNode)[];
  /** False when a member could not be read, so that its absence causes no further errors. */
  readonly complete: boolean;
}

export interface EnumMemberNode extends Node {
  readonly name: Text;
  readonly value?: Text;
  readonly label?: Text;
}

export interface EnumNode extends Node {
  readonly kind: 'enum';
  readonly name: Reference;
  readonly underlying?: Text;
  readonly members: readonly EnumMemberNode[];
  readonly complete: boolean;
}

export interface ExtensionNode {
  readonly kind: 'extension';
  readonly name: Text;
}

export type Declaration = TableNode | EnumNode | ExtensionNode;
