/** A linear congruential generator: the edits draw as they go, and a seed must give the same sequence everywhere. */
export function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const next = () => {
    state = Math.imul(state, 1664525) + 1013904223;
    return (state >>> 0) / 2 ** 32;
  };
  return {
    chance: (probability) => next() < probability,
    pick(items) {
      if (items.length === 0) throw new TypeError('nothing to pick');
      return items[Math.floor(next() * items.length)];
    },
    shuffle: (items) =>
      items
        .map((item) => [next(), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
  };
}
