import { readProjectFile } from './workspace';

/** The text of the page's one fenced block that holds `mark`, so that a test runs what the reader would copy. */
export function docBlock(page, mark) {
  const blocks = [...readProjectFile(page).matchAll(/^```\w*\n(.*?)^```$/gms)].map(([, text]) => text);
  const found = blocks.filter((text) => text.includes(mark));
  if (found.length !== 1) throw new Error(`${page} has ${found.length} blocks with ${mark}`);
  return found[0];
}
