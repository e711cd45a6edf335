/** Hands out the names of one C# scope. A name that is taken gets underscores until it is free. */
export class NamePool {
  private readonly taken: Set<string>;

  constructor(taken: Iterable<string>) {
    this.taken = new Set(taken);
  }

  has(name: string): boolean {
    return this.taken.has(name);
  }

  claim(preferred: string): string {
    let name = preferred;
    while (this.taken.has(name)) name += '_';
    this.taken.add(name);
    return name;
  }
}
