// The shapes of the JSON API. docs/connect/api.md describes them.

/**
 * @typedef {object} TagInfo
 * @property {string} path
 * @property {"number" | "boolean" | "mode" | "count" | "text" | "array"} type
 * @property {string} unit
 * @property {string} description
 * @property {(number | null)[]} range
 * @property {string | null} role the role that may write it
 * @property {Record<string, number>} alarms its alarm limits, by level
 */

/**
 * @typedef {object} Sample
 * @property {number | boolean | string | (number | null)[] | null} value null unless the quality is good
 * @property {string} quality
 * @property {string} [problem]
 * @property {Sample["value"]} [last_value]
 * @property {number} time
 */

/**
 * Tags that share one axis of a trend.
 * @typedef {object} Panel
 * @property {string[]} measurements
 * @property {string[]} setpoints
 * @property {string | null} output
 */

/**
 * @typedef {object} Diagnostic
 * @property {string} path
 * @property {"number" | "flag" | "text" | "prediction" | "profile" | "cycle" | "per_cycle"} shape
 * @property {string | null} about the tag whose trend it belongs beside
 * @property {number[]} axis
 * @property {string} axis_unit
 */

/**
 * @typedef {object} LoopInfo
 * @property {string} name
 * @property {string} controller
 * @property {number} period_s
 * @property {number} deadline_s
 * @property {Panel[]} panels
 * @property {string[]} others inputs that are in no panel, such as counters
 * @property {Diagnostic[]} diagnostics
 */

/**
 * @typedef {object} Description
 * @property {TagInfo[]} tags
 * @property {LoopInfo[]} loops
 * @property {string[]} devices
 */

/**
 * @typedef {object} Alarm
 * @property {string} id
 * @property {number} event the one to acknowledge
 * @property {number} priority
 * @property {string} message
 * @property {boolean} active
 * @property {boolean} acknowledged
 * @property {number | null} shelved_until
 * @property {string} comment
 * @property {number | null} since when it last became active or inactive
 */

/**
 * @typedef {object} Session
 * @property {string | null} user
 * @property {string} role
 * @property {boolean} demo
 */

export {};
