package rondo.server.runtime.loop;

/** What may be written to a loop's outputs. */
enum OutputSource {
  NOTHING,
  OPERATOR,
  CONTROLLER,
  FAIL_SAFE
}
