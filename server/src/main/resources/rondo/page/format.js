export const MODES = ["Off", "Manual", "Shadow", "Auto", "Shed"];

/** @param {string} path */
export function nameOf(path) {
  return path.slice(path.lastIndexOf(".") + 1);
}

/**
 * Four significant digits, or all of a whole number.
 * @param {number} value
 */
export function brief(value) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e9)) return Number(value.toPrecision(4)).toExponential();
  return String(size >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

/**
 * With as many decimals as the range calls for, so that a changing value does not jump about.
 * @param {number} value
 * @param {(number | null)[]} range
 */
export function steady(value, [low, high]) {
  if (low === null || high === null) return brief(value);
  if (high - low < 0.1) return value.toExponential(2);
  return value.toFixed(Math.max(0, 4 - Math.ceil(Math.log10(high - low))));
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 1) return `${brief(seconds * 1000)} ms`;
  if (seconds < 120) return `${brief(seconds)} s`;
  if (seconds < 7200) return `${brief(Math.round(seconds / 6) / 10)} min`;
  if (seconds < 172800) return `${brief(Math.round(seconds / 360) / 10)} h`;
  return `${brief(Math.round(seconds / 8640) / 10)} d`;
}

/**
 * Local time as 2026-01-31 14:05:09.
 * @param {number} epochMs
 */
export function timestamp(epochMs) {
  return new Date(epochMs).toLocaleString("sv-SE");
}
