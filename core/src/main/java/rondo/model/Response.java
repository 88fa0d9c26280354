package rondo.model;

import java.util.ArrayDeque;
import java.util.Deque;

/** A transfer at work in continuous time, from rest. Its input may change at any instant. */
public final class Response {
  private record Change(double arrivesSeconds, double input) {}

  private final Transfer transfer;
  private final Deque<Change> onTheWay = new ArrayDeque<>();
  private double nowSeconds;
  private double written;
  private double acting;
  private double level;
  private double slope;

  public Response(Transfer transfer, double startSeconds) {
    this.transfer = transfer;
    nowSeconds = startSeconds;
  }

  /** Sets the input from now on. */
  public void write(double input) {
    if (input != written) {
      written = input;
      onTheWay.add(new Change(nowSeconds + transfer.delaySeconds(), input));
    }
  }

  /** Runs on to a time that is not earlier than the last, and gives the output then. */
  public double advanceTo(double seconds) {
    while (!onTheWay.isEmpty() && onTheWay.getFirst().arrivesSeconds() <= seconds) {
      Change change = onTheWay.removeFirst();
      holdUntil(change.arrivesSeconds());
      acting = change.input();
    }
    holdUntil(seconds);
    return transfer.gain() * level;
  }

  private void holdUntil(double seconds) {
    if (seconds > nowSeconds) {
      Transfer.Hold hold = transfer.hold(seconds - nowSeconds);
      double next = hold.yy() * level + hold.yv() * slope + hold.yu() * acting;
      slope = hold.vy() * level + hold.vv() * slope + hold.vu() * acting;
      level = next;
      nowSeconds = seconds;
    }
  }
}
