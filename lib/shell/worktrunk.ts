/** Worktrunk says in a file's opening comments that it wrote it. */
export function hasWorktrunkHeader(text: string): boolean {
  return /^(#.*\r?\n|\r?\n)*# worktrunk (shell integration|completions) for /.test(text);
}
