package rondo.server.runtime.tag;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One value of the server. Its table's lock guards it, so hold {@link TagTable#lock} to read or set
 * several as one. Setting and reading a number allocate nothing.
 */
public final class Tag {
  /** No other tag of its table ever has it. */
  final int number;

  private final TagTable table;
  private final TagSpec spec;
  private final @Nullable Source source;
  double value = Double.NaN;
  @Nullable Object detail;
  Quality quality = Quality.WAITING;
  String problem = "has no value yet";
  private long sampledNs = Long.MIN_VALUE;
  long epochMillis;

  /** False once a reload has taken it out of its table: no observer hears of it again. */
  boolean listed = true;

  Tag(TagTable table, int number, TagSpec spec, @Nullable Source source) {
    this.number = number;
    this.table = table;
    this.spec = spec;
    this.source = source;
    epochMillis = table.clock.epochMillis();
  }

  public TagSpec spec() {
    return spec;
  }

  public String path() {
    return spec.path();
  }

  public String name() {
    return spec.name();
  }

  /** The device that it is read from; null if the server itself holds the value. */
  public @Nullable Source source() {
    return source;
  }

  /** The last value that there was, good or not. */
  public double value() {
    synchronized (table.lock) {
      return value;
    }
  }

  /** What a text tag says. */
  public String text() {
    return String.valueOf(sample().detail());
  }

  public boolean isGood() {
    return problem() == null;
  }

  /** Why the value cannot be used now, as words that follow the tag's name; null if it can. */
  public @Nullable String problem() {
    synchronized (table.lock) {
      return quality != Quality.GOOD ? problem : isStale() ? "is stale" : null;
    }
  }

  public Quality quality() {
    synchronized (table.lock) {
      return quality == Quality.GOOD && isStale() ? Quality.STALE : quality;
    }
  }

  /** When the request that brought the value was sent: the value is at least this new. */
  public long sampledNs() {
    synchronized (table.lock) {
      return sampledNs;
    }
  }

  public Sample sample() {
    synchronized (table.lock) {
      return quality == Quality.GOOD && isStale()
          ? new Sample(this, value, detail, Quality.STALE, "is stale", epochMillis)
          : new Sample(this, value, detail, quality, problem, epochMillis);
    }
  }

  /** Gives the tag a good value, as of now. */
  public void set(double newValue) {
    set(newValue, table.clock.nowNs());
  }

  public void set(double newValue, long newSampledNs) {
    synchronized (table.lock) {
      sampledNs = newSampledNs;
      update(newValue, null, Quality.GOOD, "");
    }
  }

  /**
   * Gives a text or array tag its {@code String} or {@code double[]}, which must not change later.
   */
  public void setDetail(Object newDetail) {
    synchronized (table.lock) {
      update(Double.NaN, newDetail, Quality.GOOD, "");
    }
  }

  /** Marks the tag bad and keeps its value. {@code newProblem} reads on from the tag's name. */
  public void setBad(Quality newQuality, String newProblem) {
    synchronized (table.lock) {
      if (quality != newQuality || !problem.equals(newProblem)) {
        update(value, detail, newQuality, newProblem);
      }
    }
  }

  /** Records a value that was read but cannot be trusted. */
  public void setBad(double newValue, Quality newQuality, String newProblem) {
    synchronized (table.lock) {
      update(newValue, null, newQuality, newProblem);
    }
  }

  private boolean isStale() {
    return source != null && table.clock.nowNs() - sampledNs > source.staleAfterNs();
  }

  private void update(
      double newValue, @Nullable Object newDetail, Quality newQuality, String newProblem) {
    boolean changed = Double.compare(value, newValue) != 0;
    value = newValue;
    // Storing a reference, even the same one, makes work for the garbage collector.
    if (quality != newQuality || !Objects.equals(detail, newDetail)) {
      changed = true;
      detail = newDetail;
      quality = newQuality;
    }
    if (!problem.equals(newProblem)) {
      problem = newProblem;
    }
    epochMillis = table.clock.epochMillis();
    if (changed && listed) {
      table.publish(this);
    }
  }

  @Override
  public String toString() {
    return spec.path();
  }
}
