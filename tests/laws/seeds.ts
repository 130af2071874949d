/** The seeds of a text such as `7`, `1-200` or `3,10-12`. */
export function parseSeeds(text: string) {
  return text.split(",").flatMap((range) => {
    const [, first, last = first] = range.match(/^(\d+)(?:-(\d+))?$/) ?? [];
    if (!(Number(first) <= Number(last))) throw new Error(`"${range}" is not a seed, or a range such as 1-200`);
    return Array.from({ length: Number(last) - Number(first) + 1 }, (_, offset) => Number(first) + offset);
  });
}
