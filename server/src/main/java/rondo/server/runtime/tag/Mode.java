package rondo.server.runtime.tag;

import java.util.Arrays;

/** What a loop is asked to do, or is doing. The numbers are what SCADA sees. */
public enum Mode {
  OFF(0, "Off"),
  MANUAL(1, "Manual"),
  SHADOW(2, "Shadow"),
  AUTO(3, "Auto"),
  /** Control was lost. It cannot be requested. */
  SHED(4, "Shed");

  private final int number;
  private final String label;

  Mode(int number, String label) {
    this.number = number;
    this.label = label;
  }

  public static Mode of(double number) {
    return Arrays.stream(values()).filter(mode -> mode.number == number).findFirst().orElseThrow();
  }

  public int number() {
    return number;
  }

  @Override
  public String toString() {
    return label;
  }
}
