package rondo.server.loop;

/** What may be written to a loop's outputs. */
enum Duty {
  NOTHING,
  OPERATOR,
  CONTROLLER,
  FAIL_SAFE
}
