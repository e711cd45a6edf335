// Which names a text may refer to. It looks at strings and comments too, and so errs only towards too many.

export type Words = ReadonlySet<string>;

function split(text: string): string[] {
  return text.toLowerCase().match(/[a-z\d_\x80-\uffff]+/g) ?? [];
}

export function wordsOf(text: string): Words {
  return new Set(split(text));
}

export function mentions(words: Words, name: string): boolean {
  return split(name).every((word) => words.has(word));
}

/** Finds the items that a text mentions, without a pass over all of them. */
export class MentionIndex<Item> {
  private readonly byFirstWord = new Map<string, { readonly name: string; readonly item: Item }[]>();

  add(name: string, item: Item): void {
    const [first = ''] = split(name);
    const entries = this.byFirstWord.get(first) ?? [];
    entries.push({ name, item });
    this.byFirstWord.set(first, entries);
  }

  mentionedIn(words: Words): Item[] {
    const entries = ['', ...words].flatMap((word) => this.byFirstWord.get(word) ?? []);
    return entries.filter(({ name }) => mentions(words, name)).map(({ item }) => item);
  }
}
