package rondo.control.mpc;

import java.util.ArrayList;
import java.util.List;
import rondo.config.Durations;
import rondo.config.InvalidKey;

/**
 * How far ahead the controller looks, in samples.
 *
 * @param points how many predictions are judged, one every {@code stride} samples
 * @param blocks the length of each move
 * @param settling how long the model takes to settle, which sets the default pace
 */
record Horizon(int points, int stride, List<Integer> blocks, int settling) {
  static final int MAX_SAMPLES = 5000;
  private static final int MIN_DEFAULT = 20;
  private static final int MAX_POINTS = 100;
  private static final int DEFAULT_MOVES = 5;

  static Horizon of(MpcSettings settings, double settlingSeconds, double periodSeconds) {
    int settling =
        (int)
            Math.max(
                MIN_DEFAULT, Math.min(MAX_SAMPLES, Math.ceil(settlingSeconds / periodSeconds)));
    long samples =
        settings.horizon() == null
            ? settling
            : Math.round(Durations.seconds(settings.horizon()) / periodSeconds);
    InvalidKey.require(
        samples >= 1 && samples <= MAX_SAMPLES,
        "horizon",
        "must be from 1 to " + MAX_SAMPLES + " periods, not " + samples);
    int moves =
        settings.moves() != null ? settings.moves() : (int) Math.min(DEFAULT_MOVES, samples);
    List<Integer> blocks =
        settings.blocks().isEmpty() ? growing(moves, samples / 2.0) : settings.blocks();
    InvalidKey.require(
        blocks.stream().mapToInt(length -> length).sum() <= samples,
        "horizon",
        "its " + samples + " periods are too few for the moves; lengthen it");
    int stride = (int) Math.ceil((double) samples / MAX_POINTS);
    return new Horizon((int) Math.ceil((double) samples / stride), stride, blocks, settling);
  }

  /** Blocks whose ends lie in geometric progression, from one sample to {@code span}. */
  private static List<Integer> growing(int moves, double span) {
    var blocks = new ArrayList<>(List.of(1));
    for (int m = 1, end = 1; m < moves; m++) {
      int next = Math.max(end + 1, (int) Math.round(Math.pow(span, m / (moves - 1.0))));
      blocks.add(next - end);
      end = next;
    }
    return List.copyOf(blocks);
  }

  int samples() {
    return points * stride;
  }

  /** The place of a point in a response, whose item k is k + 1 samples ahead. */
  int sampleOf(int point) {
    return (point + 1) * stride - 1;
  }
}
