/**
 * Numbers from 0 to 1 that a seed repeats, by a linear congruential generator.
 * @param {number} seed
 */
export function seededRandom(seed) {
  let state = BigInt(seed);
  const next = () => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 32n) / 2 ** 32;
  };
  next(); // The first number still shows how small the seed is.
  return next;
}
