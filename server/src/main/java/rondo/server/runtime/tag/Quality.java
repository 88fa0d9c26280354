package rondo.server.runtime.tag;

/** Whether a value can be trusted, and if not, what kind of trouble it has. */
public enum Quality {
  GOOD,
  /** Nothing has been read or computed yet. */
  WAITING,
  /** The device does not answer. */
  NO_CONNECTION,
  /** The device answered with an error. */
  DEVICE_ERROR,
  /** The reading is not a finite number. */
  SENSOR_FAILURE,
  /** The reading is well outside the tag's range. */
  OUT_OF_RANGE,
  /** Too long has passed since the value was last confirmed. */
  STALE,
  /** Nothing produces the value in the present mode. */
  OUT_OF_SERVICE
}
