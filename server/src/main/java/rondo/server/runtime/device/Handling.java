package rondo.server.runtime.device;

import java.util.List;

/**
 * How a tag of any driver is read and written.
 *
 * @param badValues raw numbers that mean "no reading"
 * @param onChange whether a value that the device is known to hold is left unsent
 */
public record Handling(List<Double> badValues, boolean writeOnly, boolean onChange) {
  public static final Handling USUAL = new Handling(List.of(), false, false);
}
