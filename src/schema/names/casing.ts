/** Keeps each result, since a project repeats few names many times over. */
export function memoized(convert: (name: string) => string): (name: string) => string {
  const results = new Map<string, string>();
  return (name) => {
    let result = results.get(name);
    if (result === undefined) {
      result = convert(name);
      results.set(name, result);
    }
    return result;
  };
}

/** Unicode classes take milliseconds to compile, which most runs can save. */
export function isAsciiName(name: string): boolean {
  return /^[\w-]*$/.test(name);
}

export function isPrintableAscii(text: string): boolean {
  return /^[ -~]*$/.test(text);
}

function wordBreaks(name: string): RegExp {
  return isAsciiName(name)
    ? /(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z](?!s(?![a-z]))[a-z])/g
    : /(?<=[\p{Ll}\p{Lo}\p{Nd}\p{M}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}(?!s(?!\p{Ll}))\p{Ll})/gu;
}

/** `addressLine1` gives `address_line1`, `HTMLBody` `html_body` and `userIDs` `user_ids`. */
export const snakeCase = memoized((name) => name.replaceAll('-', '_').replace(wordBreaks(name), '_').toLowerCase());

function capitalise(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

function asIdentifier(name: string): string {
  return /^[A-Z]/.test(name) || /^\p{L}/u.test(name) ? name : `_${name}`;
}

/** A C# identifier from the same words as the SQL name, so `userID` and `user_id` both give `UserId`. */
export const pascalCase = memoized((name) => asIdentifier(snakeCase(name).split('_').map(capitalise).join('')));

/** An enum member keeps its own capitals, as in `USD` or `NOT_SET`. */
export function memberName(name: string): string {
  return /^\p{Lu}[^-]*$/u.test(name) ? name : pascalCase(name);
}
